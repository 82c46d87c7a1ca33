import type { HttpResponse } from './http-client';

/** Characters of a failed answer that are shown. That of a bulk can be megabytes. */
const SHOWN_LENGTH = 1000;

/** The body of an answer that must be a success, in each item too if it is a bulk's. */
export async function ok(request: HttpResponse | Promise<HttpResponse>): Promise<HttpResponse['body']> {
  const { status, body, text } = await request;
  if (status >= 300 || body?.errors) throw new Error(`${status}: ${text.slice(0, SHOWN_LENGTH)}`);
  return body;
}

export async function errorOf(request: Promise<HttpResponse>): Promise<HttpResponse['body']> {
  return (await request).body.error;
}
