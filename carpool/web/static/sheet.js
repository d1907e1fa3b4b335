// Puts the driver's sheet in place of this page.
import { ask } from "./guest.js";

const sheet = await ask("/api/sheet");
if (sheet) document.documentElement.replaceWith(new DOMParser().parseFromString(sheet, "text/html").documentElement);
