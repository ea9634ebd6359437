import { setTimeout as sleep } from 'node:timers/promises';

const LONGEST_OUTAGE_MS = 2500;
const STARTS_TRIED = 5;

/** Kills the cluster's own processes with SIGKILL, and starts them again as a supervisor would. */
export class Killer {
  kills = { api: 0, worker: 0, temporal: 0, postgres: 0 };
  /** The last words of each process that ended by itself. */
  exits = [];
  #victims;
  #deck = [];
  #down = new Map();
  #supervisor;

  constructor(
    { children, postgres, temporal },
    sites,
    readonly dice,
  ) {
    const ofChild = (child) => ({ kill: () => child.stop('SIGKILL'), start: () => child.start() });
    const ofServer = ({ server }) => {
      server.onCrash = () => {
        this.exits.push(`${server.name} crashed`);
        this.#restart(server);
      };
      return { kill: () => server.kill(), start: () => this.#restart(server) };
    };
    this.#victims = {
      api: sites.flatMap(({ apis }) => apis).map(ofChild),
      worker: sites.flatMap(({ workers }) => workers).map(ofChild),
      temporal: [ofServer(temporal)],
      postgres: [ofServer(postgres)],
    };

    this.#supervisor = setInterval(() => {
      if (this.#down.size > 0) return;
      for (const child of children.filter(({ isRunning }) => !isRunning)) {
        this.exits.push(child.lastWords());
        child.start();
      }
    }, 500);
  }

  async #restart(server) {
    for (let tries = 1; ; tries += 1) {
      try {
        return await server.start();
      } catch (error) {
        if (tries === STARTS_TRIED) throw error;
        this.exits.push(`${server.name} did not start`);
      }
    }
  }

  /** Returns once the victim is dead. The first four strikes are one of each kind. */
  async strike() {
    if (this.#deck.length === 0) {
      this.#deck = [Object.keys(this.kills), ['api', 'api', 'worker', 'worker']].flatMap(this.dice.shuffled);
    }
    const kind = this.#deck.shift();
    const victim = this.dice.pick(this.#victims[kind]);
    const outageMs = this.dice.between(0, LONGEST_OUTAGE_MS);
    while (this.#down.has(victim)) await this.#down.get(victim);

    const death = victim.kill();
    const outage = death.then(() => sleep(outageMs)).then(() => victim.start());
    this.#down.set(
      victim,
      outage.then(() => this.#down.delete(victim)),
    );
    await death;
    this.kills[kind] += 1;
  }

  allRestarted() {
    return Promise.all(this.#down.values());
  }

  async stop() {
    await this.allRestarted();
    clearInterval(this.#supervisor);
  }
}
