// TypeScript 7 has no compiler API, so 5.9 reads the declarations.
import ts from "typescript-5.9";

/** Declarations with their doc comments and without their non-public members, sorted by name. */
export interface ExportListing {
  /** A declaration stands under the first entry that exports it, and later ones point there. */
  readonly entries: Map<string, string[]>;
  /** What the exports refer to, directly or not, that no entry exports. */
  readonly unexported: string[];
  /** Exports without a doc comment, and declarations that mention `any`. */
  readonly faults: string[];
}

/** Lists the exports of entry points, given the absolute path of each one's declaration file. */
export function listExports(files: ReadonlyMap<string, string>): ExportListing {
  const program = ts.createProgram([...files.values()], {
    module: ts.ModuleKind.Preserve,
    paths: Object.fromEntries([...files].map(([entry, file]) => [entry, [file]])),
    noLib: true,
    types: [],
  });
  const checker = program.getTypeChecker();
  const resolved = (symbol: ts.Symbol): ts.Symbol =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const homes = new Map<ts.Symbol, string>();
  const mentioned = new Set<ts.Symbol>();
  const faults: string[] = [];

  function print(symbol: ts.Symbol, label: string): string {
    const inspect = (node: ts.Node): void => {
      if (isInternal(node)) return;
      if (node.kind === ts.SyntaxKind.AnyKeyword) faults.push(`${label} mentions any.`);
      const target = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
      if (target) mentioned.add(resolved(target));
      ts.forEachChild(node, inspect);
    };
    const statements = statementsOf(symbol);
    statements.forEach(inspect);
    return statements.map(publicText).join("\n");
  }

  function describe(entry: string, exported: ts.Symbol): string {
    const [symbol, name] = [resolved(exported), exported.name];
    const home = homes.get(symbol);
    if (home !== undefined) return `${name}, from ${home}`;
    homes.set(symbol, entry);
    if (symbol.getDocumentationComment(checker).length === 0) {
      faults.push(`${entry}: ${name} has no doc comment.`);
    }
    const text = print(symbol, `${entry}: ${name}`);
    const renamed = name === symbol.name ? "" : `// exported as ${name}\n`;
    const typeOnly = symbol.flags & ts.SymbolFlags.Value && isTypeOnly(exported, checker);
    return `${renamed}${typeOnly ? "// exported as a type only\n" : ""}${text}`;
  }

  const entries = new Map<string, string[]>();
  for (const [entry, file] of files) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(file) as ts.SourceFile);
    const exports = checker.getExportsOfModule(module as ts.Symbol).sort(byName);
    entries.set(
      entry,
      exports.map((exported) => describe(entry, exported)),
    );
  }

  // Printing adds to the set, and the loop goes on to what was added.
  const unexported: { name: string; text: string }[] = [];
  for (const symbol of mentioned) {
    if (homes.has(symbol) || statementsOf(symbol).length === 0) continue;
    unexported.push({ name: symbol.name, text: print(symbol, symbol.name) });
  }
  return { entries, unexported: unexported.sort(byName).map(({ text }) => text), faults };
}

/** The top-level statements that declare a symbol: none for members, parameters and imports. */
function statementsOf(symbol: ts.Symbol): ts.Node[] {
  return (symbol.declarations ?? [])
    .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
    .filter((node) => node.parent !== undefined && ts.isSourceFile(node.parent));
}

/** Whether `export type` stands anywhere between an export and its declaration. */
function isTypeOnly(exported: ts.Symbol, checker: ts.TypeChecker): boolean {
  let link: ts.Symbol | undefined = exported;
  while (link !== undefined && link.flags & ts.SymbolFlags.Alias) {
    if (link.declarations?.some(ts.isTypeOnlyImportOrExportDeclaration)) return true;
    link = checker.getImmediateAliasedSymbol(link);
  }
  return false;
}

/** A private constructor is not hidden: it tells users that they cannot call `new`. */
function isInternal(node: ts.Node): boolean {
  if (!ts.isClassElement(node) || ts.isConstructorDeclaration(node)) return false;
  if (node.name !== undefined && ts.isPrivateIdentifier(node.name)) return true;
  return (
    (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier) !== 0
  );
}

const printer = ts.createPrinter(
  { newLine: ts.NewLineKind.LineFeed },
  {
    substituteNode(_hint, node) {
      if (ts.isTupleTypeNode(node)) return ts.setEmitFlags(node, ts.EmitFlags.SingleLine);
      if (!ts.isClassDeclaration(node)) return node;
      const { modifiers, name, typeParameters, heritageClauses } = node;
      const members = node.members.filter((member) => !isInternal(member));
      return ts.factory.updateClassDeclaration(
        node,
        modifiers,
        name,
        typeParameters,
        heritageClauses,
        members,
      );
    },
  },
);

/** Leaves out the paths of `import("./file.js").Name`, so that moving a file changes nothing. */
function publicText(statement: ts.Node): string {
  return printer
    .printNode(ts.EmitHint.Unspecified, statement, statement.getSourceFile())
    .replace(/^(?:export )?declare |^export /gm, "")
    .replace(/import\("(?:\.|portloom)[^"]*"\)\./g, "");
}

/** Not by locale, which differs between machines. */
function byName(a: { name: string }, b: { name: string }): number {
  return Number(a.name > b.name) - Number(a.name < b.name);
}
