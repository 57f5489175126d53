import type { Snapshot } from "../workspace/snapshot.ts";

/** One value for each snapshot, made at first use and dropped with the snapshot. */
export function perSnapshot<Value>(make: (snapshot: Snapshot) => Value): (snapshot: Snapshot) => Value {
  return perObject(make);
}

/** One value for each object, such as a node or a file, made at first use and dropped with the object. */
export function perObject<Key extends object, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const values = new WeakMap<Key, Value>();
  return (key) => {
    const known = values.get(key);
    if (known !== undefined || values.has(key)) return known as Value;
    const value = make(key);
    values.set(key, value);
    return value;
  };
}

/** Remembers the answers of `compute` for as long as their snapshot lives. Keys are compared by identity. */
export function memoized<Key, Value>(
  compute: (snapshot: Snapshot, key: Key) => Value,
): (snapshot: Snapshot, key: Key) => Value {
  const tables = perSnapshot(() => new Map<Key, Value>());
  return (snapshot, key) => getOrMake(tables(snapshot), key, () => compute(snapshot, key));
}

export function getOrMake<Key, Value>(table: Map<Key, Value>, key: Key, make: () => Value): Value {
  const known = table.get(key);
  if (known !== undefined || table.has(key)) return known as Value;
  const value = make();
  table.set(key, value);
  return value;
}
