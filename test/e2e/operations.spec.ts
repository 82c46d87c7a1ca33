import { type Annal, eventually, runAnnal, startAnnal } from '../harness';

describe('operations', () => {
  let annal: Annal;
  const metrics = async () => (await annal.get('/_metrics')).text;

  beforeAll(async () => {
    annal = await startAnnal({ args: ['--log-level', 'debug'] });
  });
  afterAll(() => annal.close());

  it('counts requests by route, and reports shards, the log, the cache and the inbox', async () => {
    for (const id of ['a', 'b', 'a']) await annal.put(`/buoys/_doc/${id}`, { lit: true });
    await metrics();
    const shard = '{index="buoys",shard="0",node="annal",copy="primary"}';
    expect((await metrics()).split('\n')).toEqual(
      expect.arrayContaining([
        'annal_http_request_duration_seconds_count{method="PUT",route="/:index/_doc/:id",status="201"} 2',
        `annal_shard_documents${shard} 2`,
        `annal_shard_writes_total${shard} 3`,
        `annal_shard_lag_events${shard} 0`,
        'annal_log_up 1',
        'annal_inbox_waiting_messages 0',
        expect.stringMatching(/^annal_node_cache_bytes\{node="annal"\} \d+$/),
      ]),
    );
    await annal.delete('/buoys');
    expect(await metrics()).not.toContain('buoys');
  });

  it("gives each answer an id, and logs the caller's own", async () => {
    expect((await annal.get('/')).headers['x-request-id']).toMatch(/^[\da-f-]{36}$/);
    const ids = { 'x-request-id': 'r-17', 'x-opaque-id': 'nightly' };
    expect((await annal.get('/absent/_search?q=secret', undefined, ids)).headers).toMatchObject(ids);
    await eventually(() => expect(annal.output).toContain('r-17'));
    const line = JSON.parse(annal.output.split('\n').find((text) => text.includes('r-17')));
    expect(line).toMatchObject({
      request_id: 'r-17',
      opaque_id: 'nightly',
      path: '/absent/_search',
      status: 404,
    });
  });

  it('describes its routes from their declarations', async () => {
    const { paths } = (await annal.get('/_openapi.json')).body;
    expect(paths['/{index}/_doc/{id}/_history'].get.parameters).toContainEqual(
      expect.objectContaining({
        name: 'order',
        schema: { type: 'string', enum: ['asc', 'desc'], default: 'asc' },
      }),
    );
    const { schema } = paths['/{index}/_doc/{id}/_revert'].post.requestBody.content['application/json'];
    expect(schema.properties.version).toEqual({ type: 'integer', format: 'int64' });
    const ids = Object.values(paths).flatMap((item) =>
      Object.values(item).flatMap(({ operationId }) => operationId ?? []),
    );
    expect(ids.filter((id, at) => ids.indexOf(id) !== at)).toEqual([]);
  });

  it("serves no file but the console's own", async () => {
    expect((await annal.get('/_console/..%2Fcli%2Fsrc%2Fmain.js')).status).toBe(404);
  });

  it('stays live, and is not ready, while NATS does not answer', async () => {
    expect((await annal.get('/_ready')).body).toEqual({ ready: true });
    process.kill(annal.natsPid, 'SIGSTOP');
    try {
      const [live, ready, figures] = await Promise.all([
        annal.get('/_live'),
        annal.get('/_ready'),
        metrics(),
      ]);
      expect([live.status, ready.status]).toEqual([200, 503]);
      expect(figures).toContain('annal_log_up 0');
    } finally {
      process.kill(annal.natsPid, 'SIGCONT');
    }
    expect((await annal.get('/_ready')).status).toBe(200);
  });

  it("has an example in every command's help", async () => {
    const check = async (words: string[]) => {
      const { stdout } = await runAnnal([...words, '--help']);
      expect(stdout).toContain(`Example:\n  ${['annal', ...words].join(' ')}`);
      const commands =
        stdout
          .split('Commands:')[1]
          ?.split('Example:')[0]
          .match(/(?<=^ {2})(?!help)[\w-]+/gm) ?? [];
      await Promise.all(commands.map((command) => check([...words, command])));
      return commands;
    };
    expect(await check([])).toEqual(expect.arrayContaining(['serve', 'demo', 'keys']));
  });
});
