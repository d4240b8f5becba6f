// Package contract catches the mistakes of a plug-in: a design, an estimator, a policy or an
// environment that someone else wrote.
package contract

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
)

const module = "github.com/switchbench/switchbench/"

// Call calls f, and turns a panic into an error that names its file and line.
func Call[T any](f func() (T, error)) (result T, err error) {
	defer func() {
		if p := recover(); p != nil {
			frame := culprit(panicFrames())
			err = fmt.Errorf("panic: %v, at %s:%d", p, frame.File, frame.Line)
		}
	}()
	return f()
}

// panicFrames returns the calls that led from the nearest Call to a panic, the innermost first.
func panicFrames() (found []runtime.Frame) {
	const ownFrames = 3 // runtime.Callers, this function and the deferred one
	callers := make([]uintptr, 256)
	frames := runtime.CallersFrames(callers[:runtime.Callers(ownFrames, callers)])
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		switch packageOf(frame) {
		case module + "internal/contract":
			return found
		case "runtime", "sync":
		default:
			found = append(found, frame)
		}
	}
	return found
}

// culprit returns the plug-in's own last line, since the panic may have been raised in a library that it
// called. The plug-in is the first package that Switchbench called outside itself.
func culprit(frames []runtime.Frame) runtime.Frame {
	if len(frames) == 0 {
		return runtime.Frame{File: "an unknown place"}
	}
	for _, outer := range slices.Backward(frames) {
		name := packageOf(outer)
		if !strings.HasPrefix(name, module) || strings.HasSuffix(name, "_test") {
			return frames[slices.IndexFunc(frames, func(f runtime.Frame) bool { return packageOf(f) == name })]
		}
	}
	return frames[0]
}

// packageOf cuts a name such as "example.org/a/b.(*T).Method" after the package's path.
func packageOf(frame runtime.Frame) string {
	folder := strings.LastIndex(frame.Function, "/") + 1
	name, _, _ := strings.Cut(frame.Function[folder:], ".")
	return frame.Function[:folder] + name
}
