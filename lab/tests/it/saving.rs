use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};

use etcs_lab_core::save;

#[test]
fn a_link_stays_a_link_and_its_file_keeps_its_permissions() {
    let folder = tempfile::tempdir().unwrap();
    let [link, real, other] = ["link", "real", "real.1.partial"].map(|name| folder.path().join(name));
    symlink("real", &link).unwrap();
    fs::write(&other, "somebody's").unwrap();
    save(&link, "first").unwrap();
    fs::set_permissions(&real, Permissions::from_mode(0o600)).unwrap();
    save(&link, "second").unwrap();
    assert!(link.is_symlink() && real.metadata().unwrap().permissions().mode() & 0o777 == 0o600);
    assert_eq!([real, other].map(|path| fs::read_to_string(path).unwrap()), ["second", "somebody's"]);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
    save(&folder.path().join("n".repeat(255)), "the longest name").unwrap();
}

#[test]
fn what_may_not_be_replaced_is_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let [locked, circle, inner] = ["locked", "circle", "inner"].map(|name| folder.path().join(name));
    fs::write(&locked, "old").unwrap();
    fs::set_permissions(&locked, Permissions::from_mode(0o444)).unwrap();
    symlink("circle", &circle).unwrap();
    fs::create_dir(&inner).unwrap();
    for (path, why) in [(&locked, "read-only"), (&circle, "form a circle"), (&inner, "directory")] {
        let error = save(path, "new").unwrap_err().to_string();
        assert!(error.contains(why), "{error}");
    }
    assert_eq!(fs::read_to_string(locked).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
}
