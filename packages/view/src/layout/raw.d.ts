// The build turns such an import into the text of the file, or in the command's page into a promise of it.
declare module "*?raw" {
  const text: string | Promise<string>;
  export default text;
}
