import { hash } from 'node:crypto';

/** Seeded choices. Each user takes dice of its own name, so that its choices do not depend on how the others ran. */
export function diceFor(seed, name) {
  let throws = 0;
  const fraction = () => hash('sha256', `${seed}/${name}/${throws++}`, 'buffer').readUInt32BE() / 2 ** 32;
  const between = (low, high) => low + Math.floor(fraction() * (high - low + 1));

  return {
    between,
    chance: (share) => fraction() < share,
    pick: (choices) => choices[between(0, choices.length - 1)],
    /** Takes `{ choice: weight }`. */
    weighted(weights) {
      const entries = Object.entries(weights);
      let left = fraction() * entries.reduce((sum, [, weight]) => sum + weight, 0);
      for (const [choice, weight] of entries) {
        left -= weight;
        if (left < 0) return choice;
      }
    },
    shuffled: (items) =>
      items
        .map((item) => ({ item, place: fraction() }))
        .sort((a, b) => a.place - b.place)
        .map(({ item }) => item),
  };
}
