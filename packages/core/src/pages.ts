const PAGE_BITS = 10;
const IN_PAGE = (1 << PAGE_BITS) - 1;

/** Values by index, in pages, so that growing copies little and a far index costs one page. */
export class Pages<Value> {
  /** Every index that has a value is below this. */
  bound = 0;
  private pages: (Value | undefined)[][] = [];

  get(index: number): Value | undefined {
    if (!(index < this.bound && index >>> 0 === index)) return undefined;
    const page = this.pages[index >> PAGE_BITS];
    return (index & IN_PAGE) < page.length ? page[index & IN_PAGE] : undefined;
  }

  /** Returns the value that was there. */
  swap(index: number, value: Value | undefined): Value | undefined {
    const { pages } = this;
    if (index >= this.bound) {
      this.bound = index + 1;
      while (pages.length <= index >> PAGE_BITS) pages.push([]);
    }
    const page = pages[index >> PAGE_BITS];
    const at = index & IN_PAGE;
    if (at < page.length) {
      const before = page[at];
      page[at] = value;
      return before;
    }
    // Growing one by one keeps the array dense; a far write would make it a dictionary.
    while (page.length < at) page.push(undefined);
    page.push(value);
    return undefined;
  }

  /** Lets go of the pages from an index on, where there must be no value that is still wanted. */
  shrink(bound: number): void {
    this.bound = Math.min(this.bound, bound);
    this.pages.length = (this.bound + IN_PAGE) >> PAGE_BITS;
  }

  copy(): Pages<Value> {
    const copy = new Pages<Value>();
    copy.bound = this.bound;
    copy.pages = this.pages.map((page) => page.slice());
    return copy;
  }
}
