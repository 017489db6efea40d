// Package routers holds the snippets of docs/routes.md that join accessgen to other routers and to a
// session store. They are meant to be copied. A test keeps the page and this source the same.
package routers
