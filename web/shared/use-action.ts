import { useMutation, useQueryClient } from '@tanstack/react-query';
import { useRef } from 'react';

/** A change on the server. It never overlaps itself, and what the page shows is read again after it. */
export function useAction<Result, Input = void>(
  act: (input: Input) => Promise<Result>,
  onDone?: (result: Result, input: Input) => void,
) {
  const queries = useQueryClient();
  // A second click can arrive before React has drawn the button as busy.
  const running = useRef(false);

  const mutation = useMutation({
    mutationFn: act,
    onSuccess: (result, input) => onDone?.(result, input),
    async onSettled(_result, error) {
      const refreshed = queries.invalidateQueries();
      // After a success the button stays busy until the page shows the change. A failure is told at once.
      if (!error) await refreshed;
      running.current = false;
    },
  });

  return {
    run(input: Input) {
      if (running.current) return;
      running.current = true;
      mutation.mutate(input);
    },
    busy: mutation.isPending,
    error: mutation.error,
    result: mutation.data,
    reset: mutation.reset,
  };
}
