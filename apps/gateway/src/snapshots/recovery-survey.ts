import { Injectable } from '@nestjs/common';
import { copiesOfShard, type IndexMetadata, roleOn, type Target } from '#metadata';
import { GetRecoveries, type Recovery } from '#protocol';
import { askNodes } from '#shard-client';
import { countOf, type FileCount } from '#snapshots';
import { Bus } from '#transport';
import { IndexFinder } from '../indices/index-finder';
import { NodeSurvey } from '../monitoring/node-survey';
import { sumOf } from '../monitoring/totals';

export interface SurveyedRecovery extends Recovery {
  index: IndexMetadata;
  node: string;
  host: string;
  ip: string;
}

/** Gathers how the shards of some indices came to open, with one call to each node. */
@Injectable()
export class RecoverySurvey {
  constructor(
    private readonly finder: IndexFinder,
    private readonly nodes: NodeSurvey,
    private readonly bus: Bus,
  ) {}

  /** In the order of the indices' names and their shards. A shard whose node is silent is left out. */
  async of(target: Target, activeOnly = false): Promise<SurveyedRecovery[]> {
    const { metadata, indices } = await this.finder.find(target);
    const byUuid = new Map(indices.map((index) => [index.uuid, index]));
    const request = { uuids: [...byUuid.keys()] };
    const nodes = new Map((await this.nodes.of(metadata)).nodes.map((node) => [node.name, node]));
    const answers = await askNodes(this.bus, nodes.keys(), GetRecoveries, request);
    const recoveries = answers.flatMap(([node, own]) => {
      const { host, ip } = nodes.get(node)!;
      return own.map((recovery) => ({ ...recovery, node, host, ip, index: byUuid.get(recovery.uuid)! }));
    });
    return recoveries
      .filter(
        ({ index, shard, node, stage }) =>
          roleOn(copiesOfShard(index, shard), node) && !(activeOnly && stage === 'DONE'),
      )
      .sort((a, b) => a.index.name.localeCompare(b.index.name) || a.shard - b.shard);
  }
}

/** As OpenSearch writes it. Nothing to do counts as all done once the recovery has ended. */
export function percentDone(done: number, total: number, { stage }: Recovery): string {
  const share = total === 0 ? Number(stage === 'DONE') : done / total;
  return `${(share * 100).toFixed(1)}%`;
}

/** The files that it has to download, and how much of them is there. */
export function downloadOf({ files }: Recovery): { total: FileCount; recovered: FileCount } {
  const whole = files.filter(({ size, recovered }) => recovered === size);
  return {
    total: countOf(files),
    recovered: { files: whole.length, bytes: sumOf(files, (file) => file.recovered) },
  };
}
