import { parseSettingsFile } from './settings-file';

it('reads a settings file, in which a value may hold = and commas', () => {
  expect(parseSettingsFile('\uFEFF# keys\r\n\r\na.b = c=d,e=f \r\ng.h=\n')).toEqual([
    ['a.b', 'c=d,e=f'],
    ['g.h', ''],
  ]);
});

it('does not quote a line that it cannot read', () => {
  expect(() => parseSettingsFile('a.b=c\naHVzaA==')).toThrow(
    /^line 2 of the settings file must look like \S+$/,
  );
});
