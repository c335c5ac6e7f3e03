/**
 * Gives the first of equal items in place of each later one. A large directory has few distinct texts and
 * timelines, and a copy of each for every row would take most of its memory.
 */
export function pool<T>(keyOf: (item: T) => unknown = (item) => item): <U extends T>(item: U) => U {
  const firsts = new Map<unknown, T>();
  return <U extends T>(item: U): U => {
    const key = keyOf(item);
    if (!firsts.has(key)) firsts.set(key, item);
    return firsts.get(key) as U;
  };
}
