import { useParams } from 'wouter';

/** The `:id` of the screen's address. */
export const useRouteId = () => Number(useParams<{ id: string }>().id);
