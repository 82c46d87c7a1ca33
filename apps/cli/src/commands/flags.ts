import { Command, InvalidArgumentError, Option } from 'commander';

/** A flag that can also be given as a variable: `--path-repo` as `ANNAL_PATH_REPO`. The flag wins. */
export function flag(syntax: string, description: string): Option {
  const option = new Option(syntax, description);
  const variable = `ANNAL_${option.name().toUpperCase().replaceAll('-', '_')}`;
  // Commander takes any variable that exists as given, and a switch as on whatever its variable says.
  const unset = option.isBoolean() ? /^(|0|false|no|off)$/i : /^$/;
  return unset.test(process.env[variable] ?? 'absent') ? option : option.env(variable);
}

export function command(name: string, description: string, example: string, flags: Option[]): Command {
  const declared = new Command(name)
    .description(description)
    .addHelpText('after', `\nExample:\n  ${example}`);
  for (const option of flags) declared.addOption(option);
  return declared;
}

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(
      `It must be a whole number from ${least}${most < Infinity ? ` to ${most}` : ' up'}.`,
    );
  };
}

/** Gathers a flag that may be repeated, or hold several values parted by commas. */
export function commaList(text: string, earlier: string[] = []): string[] {
  const values = text.split(',').map((value) => value.trim());
  return [...earlier, ...values.filter(Boolean)];
}

/** Gathers `name=value` pairs. A comma starts a new pair only before a name and `=`, so a value may be a list. */
export function assignments(text: string, earlier: [string, string][] = []): [string, string][] {
  const pairs = text.split(/,\s*(?=[\w.-]+=)/).map((pair): [string, string] => {
    const equals = pair.indexOf('=');
    if (equals < 1) throw new InvalidArgumentError('It must look like name=value.');
    return [pair.slice(0, equals), pair.slice(equals + 1)];
  });
  return [...earlier, ...pairs];
}
