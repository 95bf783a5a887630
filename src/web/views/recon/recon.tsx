import { Heading } from "../../parts/heading.js";

export function Recon() {
  return <Heading title="Recon" />;
}
