// In the page this stands for the text of ELK's worker. Inside the script, that text would make it slow to start.
import { WORKER_ID } from "./data.js";
import { unzip } from "./unzip.js";

const text: Promise<string> = unzip(document.getElementById(WORKER_ID) as Element).text();
export default text;
