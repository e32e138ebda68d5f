package replay

// UseTinyBuffers makes a few keys enough for temporary files with several runs.
func UseTinyBuffers() { sortBufferBytes = 2 << 10 }
