import { mix } from "portloom/rewrite";
import { Backlog } from "./backlog.js";
import { type Label, Labels } from "./labels.js";
import { NONE, NodeTable } from "./node-table.js";

/** The stamp of an e-node that was dropped as the twin of another. It is later than any other stamp. */
const DEAD = 2 ** 31 - 1;

/**
 * E-nodes and their classes: a union-find, a hash table and deferred rebuilding. Two e-nodes are twins if
 * they are congruent: they have one label, and their operands are in the same classes.
 *
 * Every e-node has an id for good, and a class is named by the id of one of them. An e-node's operands are
 * the ids that it was made with, which are older than it, so each id also stands for one finite term. Only
 * `find` tells which class an id is in now.
 */
export class Classes {
  readonly labels = new Labels();
  /** One past the highest id. */
  bound = 0;
  /** Both are exact only after `rebuild`. */
  nodeCount = 0;
  classCount = 0;
  /** A stamp above all so far. */
  now = 0;
  /** Called when two e-nodes have become twins, before their classes are merged. */
  onTwins: ((a: number, b: number) => void) | undefined = undefined;

  // By id. A class keeps a list of its members, and one of the e-nodes that read it.
  private parents = new Int32Array(16);
  private labelIds = new Int32Array(16);
  private starts = new Int32Array(17);
  private stamps = new Int32Array(16);
  private nextMembers = new Int32Array(16);
  private firstMembers = new Int32Array(16);
  private firstUses = new Int32Array(16);
  private weights = new Int32Array(16);
  private witnesses = new Int32Array(16);
  // By operand. Each is also an entry in a list of uses.
  private operands = new Int32Array(32);
  private users = new Int32Array(32);
  private nextUses = new Int32Array(32);

  private readonly table = new NodeTable();
  private readonly stale = new Backlog();
  /** Every change of an e-node, in order. An e-node's stamp is the place of its latest. */
  private changes = new Int32Array(16);
  /** The two words of the key that `locate` last made. */
  private first = NONE;
  private second = NONE;

  find(id: number): number {
    const { parents } = this;
    let root = parents[id];
    if (parents[root] === root) return root;
    while (parents[root] !== root) root = parents[root];
    parents[id] = root;
    return root;
  }

  label(node: number): Label {
    return this.labels.all[this.labelIds[node]];
  }

  arity(node: number): number {
    return this.starts[node + 1] - this.starts[node];
  }

  operand(node: number, index: number): number {
    return this.operands[this.starts[node] + index];
  }

  operandsOf(node: number): number[] {
    return Array.from(this.operands.subarray(this.starts[node], this.starts[node + 1]));
  }

  /** The id of one of the outputs of an e-node. Those of a tuple follow it. */
  output(node: number, index: number): number {
    return this.label(node).type === undefined ? node + 1 + index : node;
  }

  isAlive(node: number): boolean {
    return this.stamps[node] !== DEAD;
  }

  /** A simple member of a class: one without operands if there is one, or else the oldest. */
  witness(id: number): number {
    return this.witnesses[this.find(id)];
  }

  /** How many members and uses a class has had. */
  weight(id: number): number {
    return this.weights[this.find(id)];
  }

  members(id: number): number[] {
    const members: number[] = [];
    for (let node = this.firstMembers[this.find(id)]; node !== NONE; node = this.nextMembers[node])
      if (this.isAlive(node)) members.push(node);
    return members;
  }

  /** The e-nodes that read a class, once for each time that they do. */
  readers(id: number): number[] {
    const readers: number[] = [];
    for (let use = this.firstUses[this.find(id)]; use !== NONE; use = this.nextUses[use])
      if (this.isAlive(this.users[use])) readers.push(this.users[use]);
    return readers;
  }

  /** The classes, those of small terms first. */
  bySize(): number[] {
    const sizes = new Float64Array(this.bound);
    const homes: number[] = [];
    for (let id = 0; id < this.bound; id++) {
      sizes[id] = 1;
      for (let at = this.starts[id]; at < this.starts[id + 1]; at++)
        sizes[id] += sizes[this.operands[at]];
      if (this.parents[id] === id) homes.push(id);
    }
    return homes.sort((a, b) => sizes[a] - sizes[b] || a - b);
  }

  /** When an e-node was made, or last had its class or an operand's class change. */
  stamp(node: number): number {
    return this.stamps[node];
  }

  /** Counts a living e-node as changed. */
  touch(node: number): void {
    if (this.now === this.changes.length) this.changes = resized(this.changes, 4 * this.now);
    this.changes[this.now] = node;
    this.stamps[node] = this.now++;
  }

  /** The living e-nodes that have changed since some time. */
  changedSince(time: number): number[] {
    const { changes, stamps } = this;
    const nodes: number[] = [];
    for (let at = time; at < this.now; at++)
      if (stamps[changes[at]] === at) nodes.push(changes[at]);
    return nodes;
  }

  /** The e-node with a label and operands, or `NONE`. */
  lookUp(label: number, operands: readonly number[]): number {
    return this.table.nodeAt(this.locate(label, operands, 0, operands.length));
  }

  /**
   * The e-node with a label and operands, which is made if there is none. A new one joins the class
   * `into`, or founds its own. A new tuple gets an e-node for each of its outputs.
   */
  add(label: number, operands: readonly number[], into = NONE): number {
    const place = this.locate(label, operands, 0, operands.length);
    const known = this.table.nodeAt(place);
    return known === NONE ? this.create(place, label, operands, into) : known;
  }

  /**
   * A class with no member yet, for a cycle in a file, where a class is read before any member can be added.
   */
  addEmpty(label: number): number {
    const id = this.add(label, []);
    this.kill(id);
    return id;
  }

  /** Merges two classes. Returns false if they were one. What follows from it waits for `rebuild`. */
  merge(a: number, b: number): boolean {
    const { weights, nextMembers, firstMembers, nextUses, firstUses } = this;
    let kept = this.find(a);
    let gone = this.find(b);
    if (kept === gone) return false;
    if (weights[kept] < weights[gone]) [kept, gone] = [gone, kept];
    this.parents[gone] = kept;
    weights[kept] += weights[gone];
    this.offerWitness(kept, this.witnesses[gone]);
    this.classCount--;
    for (let node = firstMembers[gone], next = NONE; node !== NONE; node = next) {
      next = nextMembers[node];
      if (!this.isAlive(node)) continue;
      nextMembers[node] = firstMembers[kept];
      firstMembers[kept] = node;
      this.touch(node);
    }
    for (let use = firstUses[gone], next = NONE; use !== NONE; use = next) {
      next = nextUses[use];
      if (!this.isAlive(this.users[use])) continue;
      nextUses[use] = firstUses[kept];
      firstUses[kept] = use;
      this.touch(this.users[use]);
      this.stale.add(this.users[use], this.arity(this.users[use]));
    }
    return true;
  }

  /**
   * Restores congruence by merging the classes of twins. Returns the work done, as a count of operands read.
   * Without `withWide`, wide e-nodes are left for a later call.
   */
  rebuild(withWide = true): number {
    let work = 0;
    for (let batch = this.stale.take(withWide); batch; batch = this.stale.take(withWide)) {
      for (const node of batch) {
        if (!this.isAlive(node)) continue;
        work += this.arity(node);
        const twin = this.enter(node);
        if (twin !== node) this.unite(node, twin);
        if (this.table.isCrowded) this.rehash();
      }
    }
    return work;
  }

  /** The older twin lives, so the oldest term of a class is always made of living e-nodes. */
  private unite(node: number, twin: number): void {
    this.onTwins?.(node, twin);
    this.kill(Math.max(node, twin));
    this.merge(node, twin);
  }

  private kill(node: number): void {
    this.stamps[node] = DEAD;
    this.nodeCount--;
  }

  /** Puts an e-node in the table unless an older twin is there. Returns its twin, or itself. */
  private enter(node: number): number {
    const label = this.labelIds[node];
    const place = this.locate(label, this.operands, this.starts[node], this.arity(node));
    const known = this.table.nodeAt(place);
    if (known === NONE || known > node) this.table.put(place, label, this.first, this.second, node);
    return known === NONE ? node : known;
  }

  private rehash(): void {
    this.table.clear(this.nodeCount);
    for (let node = 0; node < this.bound; node++)
      if (this.isAlive(node) && this.enter(node) !== node) this.stale.add(node, this.arity(node));
  }

  /** The table slot for a label and `count` ids from `start`. Up to two operands form the key directly. */
  private locate(label: number, ids: ArrayLike<number>, start: number, count: number): number {
    if (count > 2) return this.locateWide(label, this.classesOf(label, ids, start, count));
    const first = count > 0 ? this.find(ids[start]) : NONE;
    const second = count > 1 ? this.find(ids[start + 1]) : NONE;
    const isSwapped = first < second && this.labels.all[label].commutative;
    this.first = isSwapped ? second : first;
    this.second = isSwapped ? first : second;
    return this.table.placeOf(label, this.first, this.second);
  }

  /** The key is a hash of the operands, and a number that tells apart the lists with that hash. */
  private locateWide(label: number, classes: Int32Array): number {
    this.first = classes.reduce(mix, 0);
    for (this.second = 0; ; this.second++) {
      const place = this.table.placeOf(label, this.first, this.second);
      const node = this.table.nodeAt(place);
      if (node === NONE) return place;
      const theirs = this.classesOf(label, this.operands, this.starts[node], classes.length);
      if (this.isAlive(node) && theirs.every((id, at) => id === classes[at])) return place;
    }
  }

  private classesOf(
    label: number,
    ids: ArrayLike<number>,
    start: number,
    count: number,
  ): Int32Array {
    const classes = new Int32Array(count);
    for (let at = 0; at < count; at++) classes[at] = this.find(ids[start + at]);
    return this.labels.all[label].commutative ? classes.sort() : classes;
  }

  private create(place: number, label: number, operands: readonly number[], into: number): number {
    const node = this.bound++;
    const start = this.starts[node];
    this.reserve(start + operands.length);
    const home = into === NONE ? node : this.find(into);
    this.table.put(place, label, this.first, this.second, node);
    this.parents[node] = home;
    this.labelIds[node] = label;
    this.starts[node + 1] = start + operands.length;
    if (into === NONE) {
      this.firstMembers[node] = this.firstUses[node] = NONE;
      this.witnesses[node] = node;
      this.classCount++;
    } else this.offerWitness(home, node);
    this.nextMembers[node] = this.firstMembers[home];
    this.firstMembers[home] = node;
    this.weights[home]++;
    for (let index = 0; index < operands.length; index++) {
      const read = this.find(operands[index]);
      this.operands[start + index] = operands[index];
      this.users[start + index] = node;
      this.nextUses[start + index] = this.firstUses[read];
      this.firstUses[read] = start + index;
      this.weights[read]++;
    }
    this.nodeCount++;
    this.touch(node);
    if (this.table.isCrowded) this.rehash();
    const { type, op } = this.label(node);
    if (type === undefined)
      op?.outputs.forEach(
        (type, index) => void this.add(this.labels.ofOutput(type, index), [node]),
      );
    return node;
  }

  private offerWitness(home: number, node: number): void {
    const known = this.witnesses[home];
    const lead = Number(this.arity(known) > 0) - Number(this.arity(node) > 0);
    if (lead > 0 || (lead === 0 && node < known)) this.witnesses[home] = node;
  }

  private reserve(operands: number): void {
    if (this.bound > this.parents.length) {
      const length = 4 * this.bound;
      this.parents = resized(this.parents, length);
      this.labelIds = resized(this.labelIds, length);
      this.starts = resized(this.starts, length + 1);
      this.stamps = resized(this.stamps, length);
      this.nextMembers = resized(this.nextMembers, length);
      this.firstMembers = resized(this.firstMembers, length);
      this.firstUses = resized(this.firstUses, length);
      this.weights = resized(this.weights, length);
      this.witnesses = resized(this.witnesses, length);
    }
    if (operands > this.operands.length) {
      this.operands = resized(this.operands, 4 * operands);
      this.users = resized(this.users, 4 * operands);
      this.nextUses = resized(this.nextUses, 4 * operands);
    }
  }
}

function resized(words: Int32Array, length: number): Int32Array<ArrayBuffer> {
  const copy = new Int32Array(length);
  copy.set(words);
  return copy;
}
