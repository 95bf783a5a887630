import { Heading } from "../../parts/heading.js";

export function Blocks() {
  return <Heading title="Blocks" />;
}
