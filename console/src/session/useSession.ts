import { useCallback, useEffect, useState } from "preact/hooks";
import { explain, read, send } from "../api/client";
import { repeat } from "../api/usePoll";
import type { Session } from "../api/views";

const signedOut: Session = { secured: true, signedIn: false, caller: null, canOperate: false };

/** A sign-in link carries its code after the #, which no server or proxy logs. It is taken out of the address at once. */
function takeLinkedCode(): string | null {
  const code = new URLSearchParams(location.hash.slice(1)).get("code");
  if (code !== null) {
    history.replaceState(null, "", location.pathname);
  }

  return code;
}

export function useSession() {
  const [session, setSession] = useState<Session | null>(null);
  const [fault, setFault] = useState<string | null>(null);

  const signIn = useCallback(async (code: string) => {
    setFault(null);
    try {
      setSession(await send<Session>("session", { code }));
    } catch (error) {
      setFault(explain(error));
    }
  }, []);

  useEffect(() => {
    const followLink = async () => {
      const code = takeLinkedCode();
      if (code !== null) {
        await signIn(code);
      }
    };
    const stop = repeat(2_000, async () => {
      await followLink();
      const known = await read<Session>("session").catch(() => null);
      if (known) {
        setSession(known);
        stop();
      }
    });

    // Pasting a link into the open page changes only the part after the #.
    const onHashChange = () => void followLink();
    window.addEventListener("hashchange", onHashChange);
    return () => {
      stop();
      window.removeEventListener("hashchange", onHashChange);
    };
  }, [signIn]);

  const expire = useCallback(() => {
    setFault("Your sign-in has ended. Sign in again with a new code.");
    setSession(signedOut);
  }, []);

  // While the dispatcher is lost the cookie cannot be withdrawn, so the page must not claim that it was.
  const signOut = () => void send<Session>("session", {}, "DELETE").then(setSession, () => undefined);
  return { session, fault, signIn, signOut, expire };
}
