import { useSession } from "../session/useSession";
import { SignIn } from "../session/SignIn";
import { Dashboard } from "./Dashboard";
import { Header } from "./Header";

export function App() {
  const { session, fault, signIn, signOut, expire } = useSession();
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
