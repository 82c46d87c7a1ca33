import { Agent, request } from 'node:http';

/** A lean HTTP client: it shares the machine with the engine, so it parses nothing unless asked. */
export class Connection {
  private readonly agent = new Agent({ keepAlive: true });
  private readonly address: URL;

  constructor(url: string) {
    this.address = new URL(url);
  }

  /** Rejects unless the status is 2xx. */
  send(method: string, path: string, body: Buffer | string = ''): Promise<Buffer> {
    const { hostname, port } = this.address;
    const headers = { 'content-type': 'application/json', 'content-length': Buffer.byteLength(body) };
    return new Promise((resolve, reject) => {
      const sent = request({ hostname, port, method, path, headers, agent: this.agent }, (response) => {
        const chunks = [];
        response.on('data', (chunk) => chunks.push(chunk)).on('error', reject);
        response.on('end', () => {
          const answer = Buffer.concat(chunks);
          if (response.statusCode < 300) resolve(answer);
          else reject(new Error(`${method} ${path} gave ${response.statusCode}: ${answer.subarray(0, 500)}`));
        });
      });
      sent.on('error', reject).end(body);
    });
  }

  async json(method: string, path: string, body?: unknown) {
    return JSON.parse((await this.send(method, path, JSON.stringify(body))).toString());
  }

  /** Rejects if any item failed. */
  async bulk(body: Buffer | string, query = ''): Promise<Buffer> {
    const answer = await this.send('POST', `/_bulk${query}`, body);
    if (answer.subarray(0, 100).includes('"errors":false')) return answer;
    throw new Error(`a bulk had errors: ${answer.subarray(0, 500)}`);
  }
}
