import { readFileSync } from "node:fs";
import { isIP } from "node:net";
import { type ConnectionOptions, createSecureContext } from "node:tls";
import type { RedisOptions } from "ioredis";
import { decodeText } from "portloom/program";
import { ClusterError, reasonOf } from "../errors.js";

/** What a URL says. The client gets only these parts, so it cannot read the text another way. */
export interface Endpoint {
  /** The scheme, host and port, which are safe to show. */
  readonly address: string;
  readonly parts: Pick<
    RedisOptions,
    "host" | "port" | "username" | "password" | "db" | "tls" | (typeof TUNING)[number]
  >;
}

const DEFAULT_PORT = 6379;
/** The parameters that name PEM files. */
const FILES = ["ca", "cert", "key"] as const;
/** The parameters that are the client's options of the same names. */
const TUNING = ["family", "connectTimeout", "keepAlive", "connectionName", "path"] as const;
const PARAMETERS: readonly string[] = [...FILES, "db", "username", "password", "tls", ...TUNING];

/** Reads a URL of Redis. No error quotes it, since in a bad URL any part may be the password. */
export function parseUrl(text: string): Endpoint {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url?.hostname || !/^rediss?:$/.test(url.protocol) || url.port === "0" || url.hash !== "") {
    throw badUrl("must be a URL such as redis://HOST:PORT");
  }
  const query = url.searchParams;
  if ([...query.keys()].some((name) => !PARAMETERS.includes(name))) {
    throw badUrl(`may have only these parameters: ${PARAMETERS.join(", ")}`);
  }
  if (query.getAll("tls").some((value) => value !== "true")) {
    throw badUrl("says whether to use TLS by starting with rediss:// or redis://");
  }
  const isSecure = url.protocol === "rediss:" || query.has("tls");
  if (!isSecure && FILES.some((name) => query.has(name))) {
    throw badUrl("must start with rediss:// to use a certificate");
  }
  const host = url.hostname.replace(/^\[|\]$/g, "");
  const parameter = (name: string): string | undefined => query.get(name) ?? undefined;
  const numeric = (name: string): number | undefined => wholeNumber(name, parameter(name));
  const parts = {
    host,
    port: Number(url.port || DEFAULT_PORT),
    username: decoded(url.username) || parameter("username"),
    password: decoded(url.password) || parameter("password"),
    db: wholeNumber("its database", url.pathname.slice(1) || parameter("db")),
    tls: isSecure ? tlsOptions(host, query) : undefined,
    family: numeric("family"),
    connectTimeout: numeric("connectTimeout"),
    keepAlive: numeric("keepAlive"),
    connectionName: parameter("connectionName"),
    path: parameter("path"),
  };
  return { address: `${isSecure ? "rediss" : "redis"}://${url.host}`, parts };
}

function badUrl(fault: string): ClusterError {
  const message = `The address of Redis ${fault}. In a password, write % as %25, / as %2F, ? as %3F and # as %23.`;
  return new ClusterError("invalid-option", message);
}

function decoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    throw badUrl("has a % that starts no escape");
  }
}

function wholeNumber(subject: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw badUrl(`must be a URL with a whole number for ${subject}`);
}

function tlsOptions(host: string, query: URLSearchParams): ConnectionOptions {
  const [ca, cert, key] = FILES.map((name) => readPem(name, query.get(name)));
  if ((cert === undefined) !== (key === undefined)) {
    throw new ClusterError(
      "invalid-option",
      "The URL of Redis needs both cert and key, or neither.",
    );
  }
  try {
    // A server with several names needs to be told which is meant. An IP address is no such name.
    const servername = isIP(host) ? undefined : host;
    return { servername, secureContext: createSecureContext({ ca, cert, key }) };
  } catch (error) {
    const message = `Cannot use the cert and key in the URL of Redis: ${reasonOf(error)}`;
    throw new ClusterError("invalid-option", message);
  }
}

function readPem(name: string, path: string | null): string | undefined {
  if (path === null) return undefined;
  const content = name === "key" ? "PRIVATE KEY" : "CERTIFICATE";
  let fault = `it holds no ${content.toLowerCase()} in PEM format`;
  try {
    const text = decodeText(readFileSync(path));
    if (text.includes(`${content}-----`)) return text;
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (syscall !== undefined) fault = code === "ENOENT" ? "no such file" : String(code);
  }
  const message = `Cannot read the file that ${name} names in the URL of Redis: ${fault}.`;
  throw new ClusterError("invalid-option", message);
}
