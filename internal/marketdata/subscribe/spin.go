package subscribe

import (
	"context"
	"fmt"

	"lowlat/wire/pitch"
)

// serveSpins fetches an image whenever the follower wants one.
func (r *Reader) serveSpins(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case least := <-r.follower.spinWanted:
			r.spin(ctx, least)
		}
	}
}

func (r *Reader) spin(ctx context.Context, least uint32) {
	var image pitch.Book
	var through uint32
	fetch := func(s *session) error {
		response, err := s.requestImage(least)
		if err != nil {
			return err
		}
		through = response.Sequence
		return s.readImage(&image, int(response.Count))
	}
	address, err := r.spinAddr(ctx)
	if err == nil {
		err = converse(ctx, address, r.config.Login, nil, fetch)
	}
	if err == nil {
		r.step(func(f *follower) { f.load(&image, through) })
		return
	}
	r.step(func(f *follower) { f.spinErr = err })
	if pause(ctx, redialAfter) {
		r.step(func(f *follower) { f.spinning = false })
	}
}

// requestImage waits for one more announcement if the first is older than least. That one is new enough.
func (s *session) requestImage(least uint32) (pitch.Message, error) {
	offer, err := s.await(pitch.SpinImageAvailable)
	if err == nil && pitch.Distance(least, offer.Sequence) < 0 {
		offer, err = s.await(pitch.SpinImageAvailable)
	}
	if err != nil {
		return offer, err
	}
	if err := s.send(pitch.Message{Type: pitch.SpinRequest, Sequence: offer.Sequence}); err != nil {
		return offer, err
	}
	response, err := s.await(pitch.SpinResponse)
	if err == nil && response.Status != pitch.Accepted {
		err = fmt.Errorf("refused with status %q", response.Status)
	}
	return response, err
}

func (s *session) readImage(image *pitch.Book, orders int) error {
	for m := new(pitch.Message); m.Type != pitch.SpinFinished; {
		if err := s.read(m); err != nil {
			return err
		}
		if _, err := image.Apply(m); err != nil {
			return err
		}
	}
	if image.Len() != orders {
		return fmt.Errorf("the spin promised %d orders and gave %d", orders, image.Len())
	}
	return nil
}
