// The page's bundle imports this in place of the text of ELK's worker, which would make it slow to start.
import { WORKER_ID } from "./data.js";
import { unzip } from "./unzip.js";

const text: Promise<string> = unzip(document.getElementById(WORKER_ID) as Element).text();
export default text;
