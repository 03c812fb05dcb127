export { addToPrint, clearFingerprintWork, fingerprintWorkSize, finishedPrint, finishPrint } from "./fingerprint";
export { printOverlap } from "./print";
export { beginSearch, indexSources, searchAreaSize, searchSources } from "./search";
