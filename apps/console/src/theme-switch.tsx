import { useLayoutEffect, useState } from 'preact/hooks';

const STORAGE_NAME = 'annal-theme';
const THEMES = ['auto', 'light', 'dark'];

export function ThemeSwitch() {
  const [theme, setTheme] = useState(localStorage.getItem(STORAGE_NAME) ?? 'auto');
  useLayoutEffect(() => {
    document.documentElement.dataset.theme = theme;
    localStorage.setItem(STORAGE_NAME, theme);
  }, [theme]);

  return (
    <select aria-label="Theme" value={theme} onChange={(event) => setTheme(event.currentTarget.value)}>
      {THEMES.map((name) => (
        <option value={name}>Theme: {name}</option>
      ))}
    </select>
  );
}
