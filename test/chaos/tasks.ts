/** Work that goes on beside the orders. An error ends only its own task, and is kept for the rules. */
export class Tasks {
  #running = new Set();

  constructor(readonly errors) {}

  get names() {
    return [...this.#running];
  }

  async attempt(name, job) {
    try {
      await job();
    } catch (error) {
      this.errors.push(`${name}: ${error.message}`);
      console.error(`${name}:`, error);
    }
  }

  /** Does nothing while a task of that name is running. */
  start(name, job) {
    if (this.#running.has(name)) return;
    this.#running.add(name);
    this.attempt(name, job).then(() => this.#running.delete(name));
  }
}
