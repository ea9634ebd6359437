const CALLS_AT_ONCE = 8;
const SLOW_MS = 1500;

interface Lane {
  running: number;
  waiting: Array<(mayPass: boolean) => void>;
  lastAnswerAt: number;
}

/**
 * Keeps a slow counterparty from filling the worker's slots. Each may have a few calls running. More wait their
 * turn only while answers keep coming; otherwise they are told `busy`, and their workflows sleep, which costs no slot.
 */
export class Gate {
  readonly #lanes = new Map<string, Lane>();

  async run<Result>(counterparty: string, call: () => Promise<Result>): Promise<Result | 'busy'> {
    const lane = this.#lanes.get(counterparty) ?? { running: 0, waiting: [], lastAnswerAt: performance.now() };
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
    }
  }
}

function waitForTurn(lane: Lane): Promise<boolean> {
  const patienceMs = lane.lastAnswerAt + SLOW_MS - performance.now();
  if (patienceMs <= 0) return Promise.resolve(false);

  return new Promise((resolve) => {
    const answer = (mayPass: boolean) => {
      clearTimeout(timer);
      resolve(mayPass);
    };
    const timer = setTimeout(() => {
      lane.waiting.splice(lane.waiting.indexOf(answer), 1);
      resolve(false);
    }, patienceMs);
    lane.waiting.push(answer);
  });
}
