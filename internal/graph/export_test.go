package graph

import "io"

func (v View) WriteInPieces(out io.Writer, spacing int) error { return v.writeInPieces(out, spacing) }
