import { Icon, type IconName } from "./Icon";

export interface TagProps {
  text: string;
  icon: IconName;
  tone?: "alarm" | "warning" | "plain";
}

/** A condition, told three ways: by its words, its shape and its colour. */
export function Tag({ text, icon, tone = "plain" }: TagProps) {
  return (
    <span class={`tag ${tone}`}>
      <Icon name={icon} size={14} />
      {text}
    </span>
  );
}
