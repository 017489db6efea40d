package rpcauth

// This file bounds what a Connect request may cost. Connect reads a unary call's message before any interceptor
// runs, and so before the caller is known, and by itself it reads a message of any size.

import (
	"compress/gzip"
	"errors"
	"io"

	"connectrpc.com/connect"
)

// maxMessageBytes is the limit that grpc-go has by default, so a service takes the same requests through both.
const maxMessageBytes = 4 << 20

// limitRequests refuses a larger message, as it is sent and again as it is decompressed.
func limitRequests() connect.HandlerOption {
	return connect.WithHandlerOptions(
		connect.WithReadMaxBytes(maxMessageBytes),
		connect.WithCompression("gzip",
			func() connect.Decompressor { return new(gzipReader) },
			func() connect.Compressor { return gzip.NewWriter(io.Discard) }),
	)
}

// A gzipReader stops at the limit. Connect keeps no more than that, but goes on to decompress the rest, only to say
// how long it is: 4 MiB of gzip can hold 4 GiB, which is seconds of work for a guest to ask for.
type gzipReader struct{ gzip.Reader }

// WriteTo refuses to give the rest. Connect reads the message through Read, and the rest through [io.Copy],
// which prefers this method. So the reader need not know the limit, which a later option may change.
func (*gzipReader) WriteTo(io.Writer) (int64, error) { return 0, errors.New("the rest was not read") }
