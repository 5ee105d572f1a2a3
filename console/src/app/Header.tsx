import type { ComponentChildren } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { Icon } from "../parts/Icon";

const nextTheme = { system: "light", light: "dark", dark: "system" } as const;
type Theme = keyof typeof nextTheme;

// A browser that blocks site data throws on any use of its storage; the choice then lasts for the visit.
function remembered(access: (storage: Storage) => string | null | undefined): string | null | undefined {
  try {
    return access(localStorage);
  } catch {
    return null;
  }
}

function ThemeButton() {
  const [theme, setTheme] = useState<Theme>(() => {
    const saved = remembered((storage) => storage.getItem("theme"));
    return saved === "light" || saved === "dark" ? saved : "system";
  });
  useLayoutEffect(() => {
    document.documentElement.dataset.theme = theme;
    remembered((storage) => (storage.theme = theme));
  }, [theme]);

  const label = `Theme: ${theme}. Change to ${nextTheme[theme]}`;
  return (
    <button type="button" class="quiet square" aria-label={label} title={label} onClick={() => setTheme(nextTheme[theme])}>
      <Icon name="theme" />
    </button>
  );
}

export function Header({ state, account }: { state?: ComponentChildren; account?: ComponentChildren }) {
  return (
    <header class="masthead">
      <h1>
        <img src="icon.svg" alt="" width={24} height={24} />
        NNNMesh
      </h1>
      {state}
      <div class="tools">
        {account}
        <ThemeButton />
      </div>
    </header>
  );
}
