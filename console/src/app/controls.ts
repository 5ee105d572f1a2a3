/** What every panel needs to know of the page around it. */
export interface Controls {
  stale: boolean;
  /** Why nothing may be switched from this page now, or null. */
  barred: string | null;
  /** Rises after an action, so that every panel reads again at once. */
  revision: number;
  refresh: () => void;
}
