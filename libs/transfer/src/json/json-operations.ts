import type { SourceObject } from '#json';
import { type Action, ACTIONS, badInput, type Notify, type Operation } from '../operation';
import { documentOperation, type JsonDocument, keyAt, parseRecord } from './json-document';
import type { JsonRecord } from './json-records';

export interface JsonOptions {
  /** `bulk` or `json` settles whether the records are action lines. Default: the first one tells. */
  format?: string;
  /** Where every record goes. Without it, each must be a bulk action that names its index. */
  index?: string;
  idField?: string;
}

const ACTION_FIELD =
  /^(_\w+|routing|version|version_type|if_seq_no|if_primary_term|retry_on_conflict|require_alias|pipeline)$/;

function actionOf({ line, fields }: JsonDocument): Operation | undefined {
  if (fields.size !== 1) return undefined;
  const [[name, metadata]] = fields;
  if (!ACTIONS.includes(name as Action) || !(metadata instanceof Map)) return undefined;
  return { line, action: name as Action, metadata };
}

function looksLikeAction(document: JsonDocument): boolean {
  const action = actionOf(document);
  return action !== undefined && [...action.metadata.keys()].every((key) => ACTION_FIELD.test(key));
}

/** Pairs the action lines of a bulk file with their documents. */
class BulkReader {
  private waiting?: Operation;
  private indexInFile?: string;

  constructor(
    private readonly options: JsonOptions,
    private readonly notify: Notify,
  ) {}

  read(document: JsonDocument): Operation | undefined {
    if (this.waiting) return this.complete(this.waiting, document);
    const operation = actionOf(document);
    if (!operation) {
      const advice = 'if this is no bulk file, add --format json';
      throw badInput(document.line, `expected an action line such as {"index":{}}; ${advice}`);
    }
    this.redirect(operation.metadata, document.line);
    if (operation.action === 'delete') return operation;
    this.waiting = operation;
    return undefined;
  }

  finish(): void {
    if (this.waiting)
      throw badInput(this.waiting.line, 'no document follows this action; the input is cut short');
  }

  private complete(operation: Operation, document: JsonDocument): Operation {
    if (looksLikeAction(document) && actionOf(document)?.metadata.has('_id')) {
      throw badInput(operation.line, 'another action follows this one in place of its document');
    }
    const { idField } = this.options;
    if (idField !== undefined && operation.action !== 'update' && !operation.metadata.has('_id')) {
      operation.metadata.set('_id', keyAt(document.fields, idField, document.line));
    }
    this.waiting = undefined;
    return { ...operation, body: document.compact };
  }

  /** `--index` replaces the one index that a file names, but is not allowed to merge several. */
  private redirect(metadata: SourceObject, line: number): void {
    const { index } = this.options;
    if (index === undefined || !metadata.has('_index')) return;
    const named = keyAt(metadata, '_index', line);
    if (this.indexInFile === undefined && named !== index) {
      this.notify(`the actions name the index [${named}], and go to [${index}] as --index says`);
    }
    this.indexInFile ??= named;
    if (named !== this.indexInFile) {
      throw badInput(
        line,
        `the actions name both [${this.indexInFile}] and [${named}]; leave out --index to write to each`,
      );
    }
    metadata.delete('_index');
  }
}

export async function* jsonOperations(
  records: AsyncIterable<JsonRecord>,
  options: JsonOptions,
  notify: Notify,
): AsyncIterable<Operation> {
  const bulk = new BulkReader(options, notify);
  let isBulk = options.format === undefined ? undefined : options.format === 'bulk';
  for await (const record of records) {
    const document = parseRecord(record);
    isBulk ??= looksLikeAction(document);
    const operation = isBulk ? bulk.read(document) : documentOperation(document, options.idField);
    if (operation) yield operation;
  }
  bulk.finish();
}
