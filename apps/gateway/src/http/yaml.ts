import { AnnalError, messageOf } from '#errors';
import { stringifyJson } from '#json';

/** Characters of a YAML body. Its parser takes about a hundred times the time and memory of JSON's. */
const MAX_YAML_LENGTH = 128 * 1024;
/** Characters of an answer, as JSON, that can be turned into YAML, which takes the same parser. */
const MAX_YAML_ANSWER_LENGTH = 1024 * 1024;

/** Few requests use YAML, so its library loads on first use. */
function library(): typeof import('yaml') {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return require('yaml');
}

export function yamlToJson(yaml: string): string {
  if (yaml.length > MAX_YAML_LENGTH) {
    const reason = `a YAML body has a limit of ${MAX_YAML_LENGTH} characters; send JSON`;
    throw new AnnalError('content_too_long_exception', reason);
  }
  try {
    return stringifyJson(library().parse(yaml, { intAsBigInt: true, logLevel: 'error' }));
  } catch (error) {
    throw new AnnalError('parse_exception', `the body is not valid YAML: ${messageOf(error)}`);
  }
}

/** JSON is YAML already, so only the style changes, and every number keeps its digits. */
export function jsonToYaml(json: string): string {
  if (json.length > MAX_YAML_ANSWER_LENGTH) {
    const reason = `an answer in YAML has a limit of ${MAX_YAML_ANSWER_LENGTH} characters; ask for JSON`;
    throw new AnnalError('content_too_long_exception', reason);
  }
  const { parseDocument, visit } = library();
  const document = parseDocument(json, { intAsBigInt: true });
  visit(document, {
    Collection: (_key, node) => void (node.flow = node.items.length === 0),
    Scalar: (key, node) => void (key === 'key' && (node.type = 'PLAIN')),
  });
  return document.toString({ directives: true, lineWidth: 0, indentSeq: false, doubleQuotedAsJSON: true });
}
