;;; ropewalk-history.el --- Undo and redo of refactorings  -*- lexical-binding: t -*-

;;; Commentary:

;; The history is the daemon's, and outlives Emacs.

;;; Code:

(require 'ropewalk-results)

(defun ropewalk--step-history (direction method verb)
  "Ask, then take the next entry of the list DIRECTION by METHOD, called VERB."
  (let* ((root (ropewalk--root))
         (entry (or (car (ropewalk--request-list :history/list (list :root root) direction))
                    (user-error "There is nothing to %s" (downcase verb))))
         (description (plist-get entry :description)))
    (unless (y-or-n-p (format "%s \"%s\"? " verb description))
      (user-error "Cancelled"))
    (ropewalk--save-buffers root)
    ;; The id keeps this to the entry that was named, whatever another client did meanwhile.
    (let ((outcome (ropewalk--request method (list :root root :id (plist-get entry :id))
                                      (apply-partially #'ropewalk--show-late root))))
      (ropewalk--show-outcome root (plist-put outcome :description (concat verb ": " description))))))

(defun ropewalk-undo ()
  "Undo the project's last refactoring."
  (interactive)
  (ropewalk--step-history :undo :history/undo "Undo"))

(defun ropewalk-redo ()
  "Do again the refactoring that was undone last."
  (interactive)
  (ropewalk--step-history :redo :history/redo "Redo"))

(provide 'ropewalk-history)
;;; ropewalk-history.el ends here
