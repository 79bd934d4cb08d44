const PAGE_BITS = 10;
const IN_PAGE = (1 << PAGE_BITS) - 1;

/** Stands for every page that has never been written. */
const BLANK: undefined[] = Array.from({ length: IN_PAGE + 1 });

/** Values by index, in pages, so that growing copies nothing and a far index costs one page. */
export class Pages<Value> {
  /** Every index that has a value is below this. */
  bound = 0;
  /** The first page grows with `bound`, which keeps a small table small. The others are whole. */
  private pages: (Value | undefined)[][] = [BLANK.slice(0, 0)];

  get(index: number): Value | undefined {
    return index < this.bound && index >>> 0 === index
      ? this.pages[index >> PAGE_BITS][index & IN_PAGE]
      : undefined;
  }

  /** Returns the value that was there. */
  swap(index: number, value: Value | undefined): Value | undefined {
    if (index >= this.bound) this.extend(index);
    let page = this.pages[index >> PAGE_BITS];
    if (page === BLANK) page = this.pages[index >> PAGE_BITS] = BLANK.slice();
    const before = page[index & IN_PAGE];
    page[index & IN_PAGE] = value;
    return before;
  }

  private extend(index: number): void {
    const { pages } = this;
    this.bound = index + 1;
    while (pages[0].length <= Math.min(index, IN_PAGE)) pages[0].push(undefined);
    while (pages.length <= index >> PAGE_BITS) pages.push(BLANK);
  }

  /** Lets go of the pages from an index on, where there must be no value that is still wanted. */
  shrink(bound: number): void {
    this.bound = Math.min(this.bound, bound);
    this.pages.length = Math.max(1, (this.bound + IN_PAGE) >> PAGE_BITS);
    if (this.bound === 0) this.pages[0].length = 0;
  }

  copy(): Pages<Value> {
    const copy = new Pages<Value>();
    copy.bound = this.bound;
    copy.pages = this.pages.map((page) => (page === BLANK ? page : page.slice()));
    return copy;
  }
}
