import { comparePrograms, defineDomain, rewrite } from "portloom";
import { expectTypeOf } from "vitest";
import "./user-domain.js";

defineDomain({
  ops: [],
  flags: {
    loud: { commands: ["optimize"], help: "" },
    mode: { commands: ["optimize"], help: "", choices: ["a", "b"] },
    note: { commands: ["optimize"], help: "", value: "text" },
    size: { commands: ["optimize"], help: "", parse: (text) => Number(text) },
    table: { commands: ["optimize"], help: "", read: async (bytes) => [...bytes] },
  },
  optimize(program, request) {
    const { loud, mode, note, size, table } = request.flags;
    expectTypeOf(loud).toEqualTypeOf<boolean | undefined>();
    expectTypeOf(mode).toEqualTypeOf<"a" | "b" | undefined>();
    expectTypeOf(note).toEqualTypeOf<string | undefined>();
    expectTypeOf(size).toEqualTypeOf<number | undefined>();
    expectTypeOf(table).toEqualTypeOf<number[] | undefined>();
    // @ts-expect-error There is no such flag.
    request.flags.quiet;
    return rewrite(program, [], request);
  },
  compare: (a, b, request) => comparePrograms(a, b, request),
});
