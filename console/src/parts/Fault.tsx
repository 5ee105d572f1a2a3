import { Icon } from "./Icon";

/** Stays in the page while empty, so that screen readers announce what appears in it. */
export function Fault({ id, text }: { id?: string; text: string | null }) {
  return (
    <p id={id} class="fault" role="alert">
      {text && (
        <>
          <Icon name="alarm" />
          <span>{text}</span>
        </>
      )}
    </p>
  );
}
