import { useErrorBoundary } from "preact/hooks";
import { useSession } from "../session/useSession";
import { SignIn } from "../session/SignIn";
import { Dashboard } from "./Dashboard";
import { Header } from "./Header";

export function App() {
  const { session, fault, signIn, signOut, expire } = useSession();

  // A page that failed to draw would go on showing its last figures as live.
  const [failure] = useErrorBoundary((error) => console.error(error)) as [unknown, unknown];
  if (failure) {
    return <main class="waiting">The console has failed, and shows nothing rather than old figures. Load the page again.</main>;
  }

  if (session?.signedIn) {
    return <Dashboard session={session} onSignOut={signOut} onExpired={expire} />;
  }

  return (
    <>
      <Header />
      {session ? <SignIn fault={fault} onSubmit={signIn} /> : <main class="waiting">Connecting to the dispatcher…</main>}
    </>
  );
}
