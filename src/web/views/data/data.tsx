import { Heading } from "../../parts/heading.js";

export function Data() {
  return <Heading title="Data" />;
}
