"""The RPCs: from a request's bytes to the response's."""
