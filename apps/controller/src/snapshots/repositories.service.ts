import { Injectable } from '@nestjs/common';
import { Semaphore } from '#actors';
import { AnnalError, messageOf } from '#errors';
import { MetadataView, type Origin, pinsOf, repositoryOf } from '#metadata';
import { ProbeRepository } from '#protocol';
import { type Registration, type Repository, RepositoryPool, withRepository } from '#repositories';
import {
  answerProbe,
  type Catalog,
  checkSoleWriter,
  readCatalog,
  RepositoryWriter,
  vanished,
  writeProbe,
} from '#snapshots';
import { Bus, dataNode } from '#transport';
import { MetadataWriter } from '../commands/metadata-writer';

/** Registers repositories, and lets one piece of work at a time write to each. */
@Injectable()
export class RepositoriesService {
  private readonly turns = new Map<string, { queue: Semaphore; length: number }>();

  constructor(
    private readonly view: MetadataView,
    private readonly writer: MetadataWriter,
    private readonly pool: RepositoryPool,
    private readonly bus: Bus,
  ) {}

  async open(name: string): Promise<Repository> {
    return this.pool.get(repositoryOf(await this.view.fresh(), name));
  }

  async put(registration: Registration, verify: boolean, origin: Origin): Promise<void> {
    const adopted = await withRepository(registration, this.pool.environment, async (repository) => {
      if (!verify) return undefined;
      await this.probe(registration, repository);
      return repository.readOnly ? undefined : (await readCatalog(repository)).generation;
    });
    await this.writer.write({ type: 'put_repository', repository: { ...registration, adopted } }, origin);
  }

  /** Gives the data nodes, each of which can use it. */
  async verify(name: string): Promise<string[]> {
    const repository = await this.open(name);
    return this.probe(repositoryOf(this.view.current, name), repository);
  }

  /** For a refusal before any work is recorded: of a read-only repository, or one that another writer has changed. */
  async catalogToChange(name: string): Promise<Catalog> {
    const repository = await this.open(name);
    repository.store.checkWritable();
    const catalog = await readCatalog(repository);
    this.checkPresent(name, catalog);
    if (repositoryOf(this.view.current, name).adopted === undefined) {
      await this.writer.write({ type: 'adopt_catalog', name, generation: catalog.generation });
    }
    checkSoleWriter(repositoryOf(this.view.current, name), catalog);
    return catalog;
  }

  /** Runs `work` after all that was given to this method before, for the same repository. */
  async write<T>(name: string, work: (writer: RepositoryWriter) => Promise<T>): Promise<T> {
    const turn = this.turns.get(name) ?? { queue: new Semaphore(1), length: 0 };
    this.turns.set(name, turn);
    turn.length++;
    try {
      return await turn.queue.run(async () => {
        const repository = await this.open(name);
        const check = (catalog: Catalog): void => this.checkPresent(name, catalog);
        return work(await RepositoryWriter.claim(repository, repositoryOf(this.view.current, name), check));
      });
    } finally {
      if (--turn.length === 0) this.turns.delete(name);
    }
  }

  /** What is written where the storage is absent would be hidden when that comes back, and may by then be the only copy. */
  private checkPresent(name: string, { generation, snapshots }: Catalog): void {
    if (generation > 0 || snapshots.length > 0) return;
    if (pinsOf(this.view.current).some(({ snapshot }) => snapshot.repository === name)) throw vanished(name);
  }

  private async probe(registration: Registration, repository: Repository): Promise<string[]> {
    const nodes = [...this.view.current.nodes.keys()];
    const failedOn = (place: string) => (error: unknown) => {
      const reason = `[${repository.name}] cannot be used from ${place}: ${messageOf(error)}`;
      throw new AnnalError('repository_verification_exception', reason);
    };
    const probe = repository.readOnly
      ? undefined
      : await writeProbe(repository).catch(failedOn('the controller'));
    try {
      await answerProbe(repository, probe).catch(failedOn('the controller'));
      const ask = (node: string) => this.bus.call(dataNode(node), ProbeRepository, { registration, probe });
      await Promise.all(nodes.map((node) => ask(node).catch(failedOn(`the node [${node}]`))));
      return nodes;
    } finally {
      if (probe) await repository.store.delete([probe]).catch(() => {});
    }
  }
}
