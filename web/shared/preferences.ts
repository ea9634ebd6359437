// Some in-app browsers have no storage, and throw at the mere mention of it. A choice then lasts for the visit.

const chosenNow = new Map<string, string>();

export function recall(name: string): string | undefined {
  try {
    return chosenNow.get(name) ?? localStorage.getItem(`waystation.${name}`) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(name: string, value: string): void {
  chosenNow.set(name, value);
  try {
    localStorage.setItem(`waystation.${name}`, value);
  } catch {}
}
