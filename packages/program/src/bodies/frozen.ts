import { ProgramError } from "../errors.js";
import { Program } from "../program.js";
import { committerOf } from "../transactions/committer.js";

const DEEPEST_NESTING = 64;
const LARGEST_EXPANSION = 2 ** 24;

/** How deep each body nests, and how many nodes it would have with every inner body inlined. */
const extents = new WeakMap<Program, { nesting: number; nodes: number }>();

/** A program as a body: itself if it is frozen, or else a frozen copy. `name` is the op's, for messages. */
export function frozenBody<Given extends Program>(name: string, program: Given): Given {
  return program.frozen ? program : freeze(name, new Program(program) as Given);
}

/** Makes a program into a body, which refuses every edit. */
export function freeze<Given extends Program>(name: string, body: Given): Given {
  let nesting = 1;
  let nodes = body.graph.nodeCount;
  for (const [op, count] of body.opCounts()) {
    if (op.state !== undefined) {
      const message = `The subprogram ${JSON.stringify(name)} cannot hold ${op.name}, which has state. Keep that node outside, or copy the program in with tx.insert.`;
      throw new ProgramError("invalid-definition", message);
    }
    for (const inner of op.bodies.flatMap((held) => extents.get(held) ?? [])) {
      nesting = Math.max(nesting, inner.nesting + 1);
      nodes += count * inner.nodes;
    }
  }
  if (nesting > DEEPEST_NESTING || nodes > LARGEST_EXPANSION) {
    const fault =
      nesting > DEEPEST_NESTING
        ? `nests more than ${DEEPEST_NESTING} deep`
        : `expands to ${nodes} nodes, and the limit is ${LARGEST_EXPANSION}`;
    throw new ProgramError("too-large", `The subprogram ${JSON.stringify(name)} ${fault}.`);
  }
  extents.set(body, { nesting, nodes });
  committerOf(body).frozen = true;
  body.addCheck(() => `the body of ${name} is frozen. Edit a copy: new Program(op.body).`);
  return body;
}
