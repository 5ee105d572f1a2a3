import { useState } from "preact/hooks";
import { Icon } from "./Icon";

export interface Paging {
  token: string;
  number: number;
  forward: (token: string) => void;
  back: () => void;
}

/** Remembers the way through a list's page tokens. A new `query` starts again at the first page. */
export function usePaging(query = ""): Paging {
  const [trail, setTrail] = useState<{ query: string; tokens: string[] }>({ query, tokens: [] });
  const tokens = trail.query === query ? trail.tokens : [];
  if (trail.query !== query) {
    setTrail({ query, tokens });
  }

  return {
    token: tokens.at(-1) ?? "",
    number: tokens.length,
    // A second click before the page arrives still carries the old page's token.
    forward: (token) => setTrail({ query, tokens: token === tokens.at(-1) ? tokens : [...tokens, token] }),
    back: () => setTrail({ query, tokens: tokens.slice(0, -1) }),
  };
}

export function Pager({ paging, nextToken, summary }: { paging: Paging; nextToken: string; summary: string }) {
  return (
    <footer class="pager">
      <span class="note">{summary}</span>
      <button type="button" class="square" aria-label="Previous page" disabled={paging.number === 0} onClick={paging.back}>
        <Icon name="left" />
      </button>
      <button type="button" class="square" aria-label="Next page" disabled={!nextToken} onClick={() => paging.forward(nextToken)}>
        <Icon name="right" />
      </button>
    </footer>
  );
}
