/** The dispatcher answered, and said no. Any other error means that it did not answer. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

const readTimeoutMs = 4_000;

// Beyond the dispatcher's own 60 s deadline for a dispatch.
const actionTimeoutMs = 75_000;

export function withQuery(path: string, query: Record<string, string | number>): string {
  const given = Object.entries(query).filter(([, value]) => value !== "");
  return `${path}?${new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString()}`;
}

export function read<T>(path: string): Promise<T> {
  return call(path, { signal: AbortSignal.timeout(readTimeoutMs) });
}

export function send<T>(path: string, body: object = {}, method = "POST"): Promise<T> {
  const headers = { "Content-Type": "application/json" };
  return call(path, { method, headers, body: JSON.stringify(body), signal: AbortSignal.timeout(actionTimeoutMs) });
}

export function explain(error: unknown, whenSilent = "The dispatcher did not answer."): string {
  return error instanceof Refusal ? error.message : whenSilent;
}

async function call<T>(path: string, request: RequestInit): Promise<T> {
  const response = await fetch(`api/${path}`, request);
  if (response.ok) {
    return (await response.json()) as T;
  }

  const { error } = (await response.json()) as { error: string };
  throw new Refusal(error, response.status);
}
