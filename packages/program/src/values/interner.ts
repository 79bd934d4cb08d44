interface Level<Value> {
  values?: Map<string, Value>;
  next?: WeakMap<object, Level<Value>>;
}

/** Gives one value for each text and list of objects, and keeps it only while those objects live. */
export class Interner<Value> {
  private readonly root: Level<Value> = {};

  get(text: string, objects: Iterable<object>, make: () => Value): Value {
    let level = this.root;
    for (const object of objects) {
      level.next ??= new WeakMap();
      const next = level.next.get(object) ?? {};
      level.next.set(object, next);
      level = next;
    }
    level.values ??= new Map();
    const value = level.values.get(text) ?? make();
    level.values.set(text, value);
    return value;
  }
}
