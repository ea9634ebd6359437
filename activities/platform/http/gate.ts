export const CALLS_AT_ONCE = 8;
const SLOW_MS = 1500;

/** A purchase waits here under its lease, which has ten seconds to spare. */
const LONGEST_WAIT_MS = 5000;

interface Lane {
  running: number;
  waiting: Array<(mayPass: boolean) => void>;
  lastAnswerAt: number;
  /** The counterparty's name in the outbox. */
  name: string | undefined;
}

/**
 * Keeps a slow counterparty from filling the worker's slots. Each may have a few calls running. More wait their
 * turn only while answers keep coming; otherwise they are told `busy`, and their workflows sleep, which costs no slot.
 */
export class Gate {
  readonly #lanes = new Map<string, Lane>();

  /** Called when a counterparty stops being crowded. */
  onRelief: (() => void) | undefined;

  async run<Result>(counterparty: string, call: () => Promise<Result>, name?: string): Promise<Result | 'busy'> {
    const lane = this.#lanes.get(counterparty) ?? { running: 0, waiting: [], lastAnswerAt: performance.now(), name };
    this.#lanes.set(counterparty, lane);

    if (lane.running < CALLS_AT_ONCE) lane.running += 1;
    else if (!(await waitForTurn(lane))) return 'busy';

    try {
      return await call();
    } finally {
      lane.lastAnswerAt = performance.now();
      const next = lane.waiting.shift();
      if (next) next(true);
      else if (--lane.running === 0) this.#lanes.delete(counterparty);

      if (!next && lane.running === CALLS_AT_ONCE - 1) this.onRelief?.();
    }
  }

  /** The named counterparties that have all the calls they may, and still answer. New work would only queue for them. */
  crowded(): string[] {
    const since = performance.now() - LONGEST_WAIT_MS;
    const full = [...this.#lanes.values()].filter(
      (lane) => lane.running === CALLS_AT_ONCE && lane.lastAnswerAt > since,
    );
    return full.flatMap(({ name }) => name ?? []);
  }
}

function waitForTurn(lane: Lane): Promise<boolean> {
  const deadline = performance.now() + LONGEST_WAIT_MS;

  return new Promise((resolve) => {
    let timer: NodeJS.Timeout | undefined;

    function answer(mayPass: boolean): void {
      clearTimeout(timer);
      resolve(mayPass);
    }

    function checkPatience(): void {
      const leftMs = Math.min(lane.lastAnswerAt + SLOW_MS, deadline) - performance.now();
      if (leftMs > 0) {
        timer = setTimeout(checkPatience, leftMs);
      } else {
        lane.waiting.splice(lane.waiting.indexOf(answer), 1);
        answer(false);
      }
    }

    lane.waiting.push(answer);
    checkPatience();
  });
}
