import type { GateName } from "../gates.js";

const QUBITS = ["a", "b", "c", "d", "e"];

/** A phase of `pi/divisor` on `target` when all the controls are 1, by Barenco et al.'s lemma 7.5. */
function controlledPhase(controls: readonly string[], target: string, divisor: number): string {
  const [rest, last] = [controls.slice(0, -1), controls[controls.length - 1]];
  if (rest.length === 0) return `cu1(pi/${divisor}) ${last},${target};`;
  const half = `pi/${2 * divisor}) ${last},${target};`;
  const flip = controlledX(rest, last);
  return `cu1(${half} ${flip} cu1(-${half} ${flip} ${controlledPhase(rest, target, 2 * divisor)}`;
}

/** The `root`-th root of X on `target` when all the controls are 1. */
function controlledX(controls: readonly string[], target: string, root = 1): string {
  if (root === 1 && controls.length <= 2) {
    return `${"c".repeat(controls.length)}x ${controls},${target};`;
  }
  return `h ${target}; ${controlledPhase(controls, target, root)} h ${target};`;
}

function manyControls(count: number, root?: number): string {
  const body = controlledX(QUBITS.slice(0, count), QUBITS[count], root);
  return ` ${QUBITS.slice(0, count + 1)} { ${body} }`;
}

const CONTROLLED_RY = "ry(theta/2) b; cx a,b; ry(-theta/2) b; cx a,b;";
const RC3X_END = "h d; t d; cx c,d; tdg d; h d;";
const RC3X_HALF = "cx a,d; t d; cx b,d; tdg d;";

/**
 * The standard gates that the specification's qelib1.inc lacks, each with what follows its name in
 * a definition. The bodies use only gates of that file, and are right up to global phase.
 */
const DEFINITIONS: ReadonlyMap<string, string> = new Map<GateName, string>([
  ["sx", " a { h a; s a; h a; }"],
  ["sxdg", " a { h a; sdg a; h a; }"],
  ["p", "(lambda) a { u1(lambda) a; }"],
  ["u0", "(gamma) a { id a; }"],
  ["u", "(theta,phi,lambda) a { u3(theta,phi,lambda) a; }"],
  ["csx", manyControls(1, 2)],
  ["swap", " a,b { cx a,b; cx b,a; cx a,b; }"],
  ["crx", "(theta) a,b { h b; crz(theta) a,b; h b; }"],
  ["cry", `(theta) a,b { ${CONTROLLED_RY} }`],
  ["cp", "(lambda) a,b { cu1(lambda) a,b; }"],
  [
    "cu",
    `(theta,phi,lambda,gamma) a,b { u1(gamma) a; cu1(lambda) a,b; ${CONTROLLED_RY} cu1(phi) a,b; }`,
  ],
  ["rxx", "(theta) a,b { cx a,b; rx(theta) a; cx a,b; }"],
  ["rzz", "(theta) a,b { cx a,b; rz(theta) b; cx a,b; }"],
  ["ccz", " a,b,c { h c; ccx a,b,c; h c; }"],
  ["cswap", " a,b,c { cx c,b; ccx a,b,c; cx c,b; }"],
  ["rccx", " a,b,c { h c; t c; cx b,c; tdg c; cx a,c; t c; cx b,c; tdg c; h c; }"],
  ["rc3x", ` a,b,c,d { ${RC3X_END} ${RC3X_HALF} ${RC3X_HALF} ${RC3X_END} }`],
  ["c3x", manyControls(3)],
  ["c3sqrtx", manyControls(3, 2)],
  ["c4x", manyControls(4)],
  ["r", "(theta,phi) a { u3(theta,phi-pi/2,pi/2-phi) a; }"],
  ["ecr", " a,b { s a; rx(pi/2) b; cx a,b; x a; }"],
  ["iswap", " a,b { s a; s b; h a; cx a,b; cx b,a; h b; }"],
  ["ryy", "(theta) a,b { sdg a; sdg b; cx a,b; rx(theta) a; cx a,b; s a; s b; }"],
  ["rzx", "(theta) a,b { h b; cx a,b; rz(theta) b; cx a,b; h b; }"],
]);

/** Where stdgates.inc differs: the gates that it has too, and two that it lacks. */
const IN_VERSION_3 = new Map<string, string | undefined>([
  ...["sx", "p", "swap", "crx", "cry", "cp", "cu", "cswap"].map(
    (name) => [name, undefined] as const,
  ),
  ["cu1", "(lambda) a,b { cp(lambda) a,b; }"],
  ["cu3", "(theta,phi,lambda) a,b { cu(theta,phi,lambda,0) a,b; }"],
]);

/** What follows a standard gate's name in its definition, if the library of a version lacks that gate. */
export function definitionOf(name: string, version: 2 | 3): string | undefined {
  if (version === 2) return DEFINITIONS.get(name);
  return IN_VERSION_3.has(name)
    ? IN_VERSION_3.get(name)
    : DEFINITIONS.get(name)?.replaceAll("cu1", "cp");
}

/** What the libraries have besides the standard gates. */
export const STDGATES = "gate phase(t) a { p(t) a; } gate cphase(t) a,b { cp(t) a,b; }";
export const HQSLIB = `
  gate Rz(t) a { rz(t) a; }
  gate U1q(t,f) a { r(t,f) a; }
  gate ZZ a,b { rzz(pi/2) a,b; }
  gate RZZ(t) a,b { rzz(t) a,b; }
  gate Rxxyyzz(x,y,z) a,b { rxx(x) a,b; ryy(y) a,b; rzz(z) a,b; }
  gate cs a,b { cp(pi/2) a,b; }
  gate csdg a,b { cp(-pi/2) a,b; }`;
