const MOST_LISTED = 4;

/** The first few items, and how many more there are: `a, b and c`. Only those shown are worded. */
export function listSome<Item>(items: readonly Item[], word: (item: Item) => string): string {
  const words = items.slice(0, MOST_LISTED).map(word);
  if (items.length > MOST_LISTED) words.push(`${items.length - MOST_LISTED} more`);
  return words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} and ${words.at(-1)}`;
}

/** `listSome` for names, each in quotes. */
export function listNames(names: readonly string[]): string {
  return listSome(names, (name) => JSON.stringify(name));
}
