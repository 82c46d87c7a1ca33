import { Controller } from '@nestjs/common';
import { inspectAnalysis, type AnalyzedIndex } from '#analysis';
import { illegalArgument } from '#errors';
import type { JsonObject } from '#json';
import { Mapping } from '#mapping';
import { type RestRequest, Route, Text } from '../http';
import { ReadTargets } from '../shards/read-targets';

class AnalyzeParameters {
  @Text() index?: string;
}

@Controller()
export class AnalyzeController {
  constructor(private readonly targets: ReadTargets) {}

  @Route(['GET|POST /_analyze', 'GET|POST /{index}/_analyze'], {
    right: 'read',
    query: AnalyzeParameters,
    body: 'json',
    bodyRequired: true,
  })
  async analyze({ path, query, body }: RestRequest<AnalyzeParameters, JsonObject>): Promise<JsonObject> {
    const name = path.index ?? query.index;
    if (name === undefined) return inspectAnalysis(body);
    const { index } = await this.targets.resolveOne(name, {});
    return inspectAnalysis(body, analyzedIndex(Mapping.of(index.definition)));
  }
}

function analyzedIndex(mapping: Mapping): AnalyzedIndex {
  return {
    settings: mapping.settings,
    analyzerOf(name) {
      const analyzer = mapping.indexAnalyzer(name);
      const field = mapping.field(name);
      if (analyzer || !field) return analyzer;
      throw illegalArgument(
        `[${name}] is of type [${field.type}], and only text and keyword fields are analysed`,
      );
    },
  };
}
