/** One operation on one shape, at any size. */
export interface Case extends CaseOptions {
  /** The public names that it measures, and then any detail: `"History.undo, Trace: n edits"`. */
  readonly title: string;
  readonly shape: string;
  /** Builds a subject of size `n`, which is not measured, and gives the work, which is. */
  readonly prepare: (n: number) => Promise<() => unknown>;
}

export interface CaseOptions {
  /** The smaller size, if a limit or the cost of the operation rules out the usual one. */
  readonly size?: number;
  /** Why the work must grow faster than the size. Such a case is measured and not judged. */
  readonly superlinear?: string;
}

/** Makers of subjects, by the name of their shape. */
export type Shapes<Subject> = Record<string, (n: number) => Subject | Promise<Subject>>;

/** A case for each operation on each shape. Every run gets a new subject. */
export function over<Subject>(
  shapes: Shapes<Subject>,
  operations: Record<string, (subject: Subject, n: number) => unknown>,
  options: CaseOptions = {},
): Case[] {
  return Object.entries(operations).flatMap(([title, operation]) =>
    Object.entries(shapes).map(([shape, make]) => ({
      title,
      shape,
      ...options,
      async prepare(n: number) {
        const subject = await make(n);
        return () => operation(subject, n);
      },
    })),
  );
}

/** The same shapes after a further step that is not measured, such as writing a file to be read. */
export function after<Subject, Next>(
  shapes: Shapes<Subject>,
  step: (subject: Subject, n: number) => Next | Promise<Next>,
): Shapes<Next> {
  return Object.fromEntries(
    Object.entries(shapes).map(([shape, make]) => [shape, async (n) => step(await make(n), n)]),
  );
}

/** Shapes whose making is itself the work. */
export function building<Subject>(title: string, shapes: Shapes<Subject>): Case[] {
  return Object.entries(shapes).map(([shape, make]) => ({
    title,
    shape,
    prepare: async (n) => () => make(n),
  }));
}

/** The results of `make` for 0 to `n - 1`. */
export function times<Item>(n: number, make: (index: number) => Item): Item[] {
  return Array.from({ length: n }, (_, index) => make(index));
}
