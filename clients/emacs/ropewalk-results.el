;;; ropewalk-results.el --- What ropewalk did or found  -*- lexical-binding: t -*-

;;; Commentary:

;; Outcomes, lists of places, and going to a place.

;;; Code:

(require 'compile)
(require 'xref)
(require 'ropewalk-buffers)

(define-derived-mode ropewalk-places-mode compilation-mode "Places"
  "Major mode for a list of places in a project.
\\[next-error] goes to the next, and \\[ropewalk-places-narrow] keeps those that match."
  (setq-local compilation-error-regexp-alist '(("^\\(.+?\\):\\([0-9]+\\):\\([0-9]+\\): " 1 2 3 1)))
  (setq-local compilation-error-screen-columns nil)
  (setq-local compilation-skip-threshold 0)
  (setq-local compilation-skip-to-next-location nil)
  (setq mode-line-process nil))

(define-key ropewalk-places-mode-map "/" #'ropewalk-places-narrow)
(define-key ropewalk-places-mode-map [remap recompile] #'undefined)

(defvar-local ropewalk--places nil "The title and the lines of this list, before narrowing.")

(defun ropewalk-places-narrow (text)
  "Show only the places whose line has TEXT.  With none, show them all."
  (interactive "sKeep the lines with: ")
  (let ((inhibit-read-only t))
    (compilation-forget-errors)
    (erase-buffer)
    (insert (car ropewalk--places) "\n")
    (dolist (line (cdr ropewalk--places))
      (when (string-match-p (regexp-quote text) line)
        (insert line "\n")))
    (set-buffer-modified-p nil)
    (goto-char (point-min))))

(defun ropewalk--show-places (name root title items)
  "List ITEMS under TITLE in the buffer NAME, for `next-error'.
Each item is (LOCATION . TEXT).  Paths are shown from ROOT."
  (with-current-buffer (get-buffer-create name)
    (ropewalk-places-mode)
    (setq default-directory (file-name-as-directory root))
    (setq ropewalk--places
          (cons title
                (cl-loop for (location . text) in items
                         collect (if location
                                     (format "%s:%d:%d: %s" (file-relative-name (plist-get location :path))
                                             (plist-get location :line) (plist-get location :column) text)
                                   text))))
    (ropewalk-places-narrow "")
    (setq next-error-last-buffer (current-buffer))
    (if items
        (display-buffer (current-buffer)
                        `(display-buffer-reuse-window (window-height . shrink-window-if-larger-than-buffer)))
      (quit-windows-on (current-buffer)))))

(defun ropewalk--show-page (name text mode)
  "Show TEXT in the buffer NAME, in the major mode MODE.  Return its window."
  (with-current-buffer (get-buffer-create name)
    (let ((inhibit-read-only t))
      (erase-buffer)
      (insert text))
    (delay-mode-hooks (funcall mode))
    (setq delayed-mode-hooks nil)
    (font-lock-mode)
    (goto-char (point-min))
    (set-buffer-modified-p nil)
    (view-mode-enter nil #'kill-buffer)
    (display-buffer (current-buffer))))

(defun ropewalk--location-text (location)
  "Return the line of LOCATION, with a question mark if it is unsure."
  (concat (string-trim (or (plist-get location :text) ""))
          (and (eq (plist-get location :unsure) t) " ?")))

(defun ropewalk--plural (number noun)
  "Return NUMBER with NOUN in the right form."
  (format "%d %s%s" number noun (if (= number 1) "" "s")))

(defun ropewalk--show-locations (root title locations)
  "List LOCATIONS, which the search TITLE found in the project ROOT."
  (let ((summary (format "%s: %s" title (ropewalk--plural (length locations) "place"))))
    (ropewalk--show-places "*ropewalk-occurrences*" root summary
                           (mapcar (lambda (each) (cons each (ropewalk--location-text each))) locations))
    (message "%s" summary)))

(defun ropewalk--show-outcome (root outcome &optional goes-there)
  "Follow OUTCOME in the buffers of the project ROOT, and describe it.
With GOES-THERE, go to its location, or to a file that it created."
  (cl-destructuring-bind (&key description changed created removed moved location &allow-other-keys) outcome
    (let ((warnings (append (ropewalk--list outcome :warnings) (ropewalk--follow outcome)))
          (files (length (vconcat changed created removed moved)))
          (new-file (and (zerop (length (vconcat changed moved)))
                         (cl-find-if #'file-regular-p created :from-end t))))
      (when (and goes-there (or location new-file))
        (ropewalk--visit (or location (list :path new-file))))
      (when warnings
        (ropewalk--show-places
         "*ropewalk-warnings*" root description
         (mapcar (lambda (each) (cons (plist-get each :location) (plist-get each :message))) warnings)))
      (message "%s (%s%s)" description
               (if (zerop files) "nothing changed" (ropewalk--plural files "file"))
               (if warnings (concat ", " (ropewalk--plural (length warnings) "warning")) "")))))

(defun ropewalk--show-late (root result)
  "Follow RESULT in ROOT, if the daemon wrote files before a quit reached it."
  (when (plist-member result :changed)
    (ropewalk--show-outcome
     root (plist-put result :description (concat "Too late to cancel: " (plist-get result :description))))))

(defun ropewalk--visit (location &optional split)
  "Go to LOCATION, or to its file if it has no line, and leave a mark.
SPLIT is as for `ropewalk-goto-def-newwin'."
  (let ((buffer (find-file-noselect (plist-get location :path))))
    (xref-push-marker-stack)
    (pcase (format "%s" split)
      ("nil" (pop-to-buffer-same-window buffer))
      ("tabnew" (switch-to-buffer-other-tab buffer))
      (how (select-window (split-window nil nil (if (equal how "vnew") 'right 'below)))
           (switch-to-buffer buffer))))
  (when (plist-get location :line)
    (let ((point (ropewalk--point location)))
      (unless (<= (point-min) point (point-max))
        (widen))
      (goto-char point))))

(defun ropewalk--pick (prompt choices &optional initial)
  "Ask with PROMPT for one of CHOICES, each (LABEL . VALUE).  Return its value.
They keep their order, and any part of a label narrows them.
INITIAL is typed already."
  (unless choices
    (user-error "There is nothing to choose from"))
  (let* ((table (lambda (text predicate action)
                  (if (eq action 'metadata)
                      '(metadata (category . ropewalk)
                                 (display-sort-function . identity) (cycle-sort-function . identity))
                    (complete-with-action action choices text predicate))))
         (completion-category-defaults (cons '(ropewalk (styles basic substring)) completion-category-defaults))
         (label (minibuffer-with-setup-hook
                    (:append (lambda ()
                               (when (and (eq completing-read-function #'completing-read-default)
                                          (not (bound-and-true-p icomplete-mode))
                                          (<= (length choices) 200))
                                 (minibuffer-completion-help))))
                  (completing-read (format-prompt prompt (unless initial (caar choices)))
                                   table nil t initial nil (caar choices)))))
    (cdr (assoc label choices))))

(provide 'ropewalk-results)
;;; ropewalk-results.el ends here
