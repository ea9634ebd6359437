/** For each status, the statuses that may follow it. */
export type Transitions<Status extends string> = Record<Status, readonly Status[]>;

/** For `.where('status', 'in', statusesBefore(table, next))`, which makes an illegal update match no row. */
export function statusesBefore<Status extends string>(table: Transitions<Status>, next: NoInfer<Status>): Status[] {
  return (Object.keys(table) as Status[]).filter((status) => table[status].includes(next));
}
