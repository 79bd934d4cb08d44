// Two programs to rewrite with the pointer. Run `npx vite examples/by-hand`, and open the address that it prints.
import { defineOp, defineType, program, rule, types as t } from "portloom";
import { add, constant, mul } from "portloom/math";
import { mount } from "portloom/view";

const sum = program({ x: t.number, y: t.number, z: t.number }, ({ x, y, z }) => ({
  total: add(add(mul(x, y), mul(mul(x, constant(1)), z)), constant(0)),
}));

const algebra = [
  rule("add zero", { from: (a) => add(a, constant(0)), to: (a) => a }),
  rule("times one", { from: (a) => mul(a, constant(1)), to: (a) => a }),
  rule("factor", {
    from: (a, b, c) => add(mul(a, b), mul(a, c)),
    to: (a, b, c) => mul(a, add(b, c)),
  }),
  rule("distribute", {
    from: (a, b, c) => mul(a, add(b, c)),
    to: (a, b, c) => add(mul(a, b), mul(a, c)),
  }),
];

mount(document.getElementById("algebra") as HTMLElement, sum, {
  rules: algebra,
  inputs: { x: 2, y: 3, z: 4 },
});

// A rule of a net joins two agents that face each other. Here those are a number and the `plus` that reads it first.
const nat = defineType({ name: "nat", singleUse: true, cyclic: true });
const zero = defineOp({ name: "zero", inputs: [], outputs: [nat] });
const succ = defineOp({ name: "succ", inputs: [nat], outputs: [nat] });
const plus = defineOp({ name: "plus", inputs: [nat, nat], outputs: [nat] });

const net = program({}, () => ({ three: plus(succ(succ(zero())), succ(zero())) }));

const interactions = [
  rule("plus meets succ", { from: (a, b) => plus(succ(a), b), to: (a, b) => succ(plus(a, b)) }),
  rule("plus meets zero", { from: (b) => plus(zero(), b), to: (b) => b }),
];

mount(document.getElementById("net") as HTMLElement, net, { rules: interactions });
