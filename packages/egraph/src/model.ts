import type { NodeIndex } from "portloom/core";
import { Program } from "portloom/program";
import { requireProgram } from "portloom/rewrite";
import { Facts } from "./facts.js";
import { Bridge, type Pick } from "./programs/bridge.js";
import { Frame } from "./programs/frame.js";
import { Stage } from "./programs/stage.js";
import { Classes } from "./storage/classes.js";

/** What a file says of one of its e-nodes, beyond its op and operands. */
export interface FileNode {
  readonly name: string;
  readonly eclass: string;
  readonly cost: number;
  /** Whether it may not be extracted. */
  readonly subsumed: boolean;
}

/** What was read from a file and has no other place in an e-graph. */
export interface FileNotes {
  readonly nodes: ReadonlyMap<number, FileNode>;
  /** The file's other top-level fields, such as `class_data`. */
  readonly others: Readonly<Record<string, unknown>>;
}

/** The state of an `EGraph`. Proofs and `equalitySaturation` use one directly. */
export class Model {
  readonly classes = new Classes();
  readonly frame = new Frame(this.classes);
  readonly facts = new Facts(this.classes, this.frame);
  file: FileNotes | undefined = undefined;
  /** Whether the stage must keep all that it has held, because a proof refers to it. */
  keepsStage = false;
  private current: Stage | undefined = undefined;

  /** Takes in a program. The bridge knows the e-node of each of its nodes. */
  read(program: Program, stays?: (node: NodeIndex) => boolean): Bridge {
    requireProgram(program);
    const bridge = new Bridge(this.classes, program);
    this.frame.read(bridge, stays);
    return bridge;
  }

  /** Restores congruence after the changes so far, and then brings the facts up to date. */
  settle(): void {
    this.classes.rebuild();
    this.facts.update();
  }

  /** The program with the terms that `pick` gives, by default the one that was read. */
  write(pick?: Pick): Bridge {
    const bridge = new Bridge(this.classes, new Program(), pick);
    this.frame.write(bridge);
    return bridge;
  }

  /** The stage. It grows with every match, so it is begun afresh when it has outgrown the e-graph. */
  get stage(): Stage {
    const { classes, current } = this;
    if (current && (this.keepsStage || current.graph.nodeCount < 2 * classes.bound + 4096))
      return current;
    const stage = new Stage(classes, this.facts);
    this.frame.write(stage.bridge);
    this.current = stage;
    return stage;
  }
}
