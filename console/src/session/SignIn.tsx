import { useState } from "preact/hooks";
import { Fault } from "../parts/Fault";

export function SignIn({ fault, onSubmit }: { fault: string | null; onSubmit: (code: string) => Promise<void> }) {
  const [code, setCode] = useState("");
  const submit = (event: Event) => {
    event.preventDefault();
    void onSubmit(code);
  };

  return (
    <main class="sign-in">
      <form class="panel" onSubmit={submit}>
        <h2>Sign in</h2>
        <p>Get a one-time code with your viewer or operator certificate:</p>
        <pre>nnnmesh console --server URL --certs DIR</pre>
        <label for="code">Code</label>
        <input
          id="code"
          value={code}
          onInput={(event) => setCode(event.currentTarget.value)}
          placeholder="XXXX-XXXX-XXXX"
          autocomplete="one-time-code"
          autocapitalize="characters"
          spellcheck={false}
          maxLength={64}
          required
          aria-invalid={fault !== null}
          aria-describedby="code-fault"
        />
        <Fault id="code-fault" text={fault} />
        <button class="primary">Sign in</button>
      </form>
    </main>
  );
}
