import { Controller } from '@nestjs/common';
import { isAnnalError } from '#errors';
import type { JsonObject, JsonValue } from '#json';
import { checkQueryForm, resolveTermsLookups } from '#query';
import { type RestRequest, Route } from '../http';
import { QueryStringParameters } from '../search/search-shapes';
import { describeFault, QueryValidation, ValidateParameters } from './query-validation';
import { requestedQuery } from './requested-query';

@Controller()
export class ValidateController {
  constructor(private readonly validation: QueryValidation) {}

  @Route(['GET|POST /_validate/query', 'GET|POST /{index}/_validate/query'], {
    right: 'read',
    query: [ValidateParameters, QueryStringParameters],
    body: 'json',
  })
  async validate({
    path,
    query: parameters,
    body,
  }: RestRequest<ValidateParameters & QueryStringParameters, JsonObject>): Promise<object> {
    const isDetailed = parameters.explain || parameters.rewrite;
    let query: JsonValue;
    try {
      query = requestedQuery(body, parameters) ?? { match_all: {} };
      checkQueryForm(await resolveTermsLookups(query, async () => []));
    } catch (error) {
      if (!isAnnalError(error)) throw error;
      return { valid: false, error: isDetailed ? describeFault(error) : undefined };
    }
    const verdicts = await this.validation.verdicts(path.index, query, parameters);
    return {
      _shards: { total: verdicts.length, successful: verdicts.length, failed: 0 },
      valid: verdicts.every(({ valid }) => valid),
      explanations: isDetailed && verdicts.length > 0 ? verdicts : undefined,
    };
  }
}
