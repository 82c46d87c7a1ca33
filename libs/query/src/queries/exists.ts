import { readQuery } from '../dsl/query-body';
import { fieldExists } from '../fields/field-exists';
import type { QueryReader } from '../query-parser';

export const exists: QueryReader = (body, parser) =>
  readQuery(body, 'exists', (options) =>
    fieldExists(options.string('field') || options.missing('field'), parser),
  );
