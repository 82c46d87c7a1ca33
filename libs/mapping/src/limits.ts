import { illegalArgument } from '#errors';
import type { Settings } from '#events';
import type { FieldDirectory } from './field-directory';

/** OpenSearch's defaults for `index.mapping.*.limit`. They keep a mapping, which every node holds, small. */
const DEFAULT_LIMITS = {
  total_fields: 1000,
  depth: 20,
  nested_fields: 50,
  /** For one document. */
  nested_objects: 10_000,
  field_name_length: Infinity,
};

type LimitName = keyof typeof DEFAULT_LIMITS;

export function limitOf(settings: Settings, name: LimitName): number {
  return Number(settings[`index.mapping.${name}.limit`] ?? DEFAULT_LIMITS[name]);
}

export function describeExcess(settings: Settings, name: LimitName): string {
  const limit = `Limit of ${name.replaceAll('_', ' ')} [${limitOf(settings, name)}]`;
  return `${limit} has been exceeded; the setting [index.mapping.${name}.limit] raises it`;
}

/** Throws `illegal_argument_exception`, naming the setting. */
export function checkLimits(directory: FieldDirectory, settings: Settings): void {
  const check = (name: LimitName, amount: number): void => {
    if (amount > limitOf(settings, name)) throw illegalArgument(describeExcess(settings, name));
  };
  const { fields, aliases, objects } = directory;
  check('total_fields', directory.size);
  check('nested_fields', [...objects.values()].filter(({ nested }) => nested).length);
  for (const path of objects.keys()) check('depth', path.split('.').length + 1);
  for (const name of [...fields.keys(), ...aliases.keys(), ...objects.keys()]) {
    check('field_name_length', name.length - name.lastIndexOf('.') - 1);
  }
}
