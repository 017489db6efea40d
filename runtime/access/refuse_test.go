package access_test

import (
	"errors"
	"io/fs"
	"testing"

	"github.com/waaseyaa/accessgen/runtime/access"
)

func TestRefuseSurvivesJoins(t *testing.T) {
	own := &fs.PathError{Op: "open", Path: "archive", Err: fs.ErrPermission}
	refused := access.Refuse(own)
	for name, r := range map[string]access.Result{
		"alone":         refused,
		"Because":       refused.Because("read only"),
		"after OrIf":    access.Allowed().OrIf(refused),
		"after AndIf":   access.Neutral().AndIf(refused),
		"before others": refused.OrIf(access.Forbidden("other")).AndIf(access.Failed(nil)),
	} {
		err := r.Err()
		found, _ := errors.AsType[*fs.PathError](err)
		if !r.IsForbidden() || r.Cause() != nil || found != own ||
			!errors.Is(err, access.ErrDenied) || !errors.Is(err, fs.ErrPermission) {
			t.Errorf("%s: got %v, with the error %v", name, r, err)
		}
	}
	if refused.Reason() != "" || refused.String() != "forbidden: "+own.Error() {
		t.Errorf("the reason is %q, and the text %q", refused.Reason(), refused)
	}
	if r := access.Refuse(nil); !r.IsForbidden() || !errors.Is(r.Err(), access.ErrDenied) {
		t.Errorf("Refuse(nil) is %v", r)
	}
	err := access.Refuse(access.Failed(own).Err()).Err()
	if errors.Is(err, access.ErrPolicyFailed) || !errors.Is(err, own) {
		t.Errorf("a refusal made of a fault's error gives %v", err)
	}
}
