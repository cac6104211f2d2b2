//! Pairs of labels, model-labelled. `~` marks a similar pair and `/` one that stays apart.

use super::{collection_of, similar};

/// Either label may be the leader.
fn check(pairs: &str) {
    let wrong = pairs.lines().map(str::trim).filter(|line| !line.is_empty()).filter(|line| {
        let (is_similar, (first, second)) = match line.split_once("  ~  ") {
            Some(pair) => (true, pair),
            None => (false, line.split_once("  /  ").unwrap()),
        };
        [first, second]
            .iter()
            .any(|leader| similar(&collection_of(&[first, second, leader])).merged() != u64::from(is_similar))
    });
    assert_eq!(wrong.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn case_accents_and_punctuation_do_not_count_in_any_language() {
    check(
        "SHIP GOODS  ~  ship goods!
        Ship (goods)  ~  \"Ship\" goods…
        Größe messen  ~  GROESSE MESSEN
        Tür öffnen  ~  Tur offnen
        Créer l’accusé  ~  creer l'accuse
        Złóż wniosek  ~  zloz wniosek
        ¿Está listo?  ~  esta listo
        ΈΛΕΓΧΟΣ  ~  ελεγχος
        Счёт оплачен.  ~  СЧЕТ ОПЛАЧЕН
        确认订单。  ~  确认订单
        确认客户订单已经支付  /  确认客户订单未经支付
        かき  /  かぎ
        काम  /  कम
        ?  /  !
        the  /  an",
    );
}

#[test]
fn word_breaks_do_not_count() {
    check(
        "packParcel  ~  pack-parcel
        packparcel  ~  Pack parcel
        PrintPDFFile  ~  file_pdf_print
        OrderNotPaid  ~  ordernotpaid
        Step3  ~  Step_3
        Guest checkin  ~  Check in guest
        Read the e-mails  ~  Email read
        con- firm booking  ~  Booking confirm
        Kunden-Daten ändern  ~  Kundendaten aendern
        non-stop flight  ~  nonstop flight
        A typical case  /  Atypical case
        Not able  /  Notable
        Order Model S  /  Order Model
        Phase D  /  Phase",
    );
}

#[test]
fn order_and_fillers_do_not_count_unless_roles_change() {
    check(
        "Open a new account  ~  New account opened
        Create A Report  ~  create a report
        create_a_report  ~  Report create
        Check the status of the order  ~  Order status check
        Pick & pack  ~  Pack and pick
        Claim has been paid  ~  Claim paid
        Read an offer  ~  Read offer
        Customer's address  ~  Address of customer
        Den Antrag lesen  ~  Antrag lesen
        Ouvrir un dossier  ~  Ouvrir le dossier
        Valider l'offre  ~  Valider offre
        Buyer pays seller  /  Seller pays buyer
        Sales team calls client  /  Client calls sales team
        Swap euros for pounds  /  Swap pounds for euros
        Book the review  /  Review the book
        Confirm cancellation  /  Cancel confirmation
        Plan testing  /  Test planning
        Plan A  /  Plan
        Vitamin A test  /  Vitamin test
        A_Accepted  /  Accepted
        IS audit  /  Audit
        Pack parcel  /  Pack parcel again
        Pack parcel  /  Pack pack parcel",
    );
}

#[test]
fn endings_do_not_count_unless_they_make_another_word() {
    check(
        "Ship parcels  ~  Shipping parcel
        Notify parties  ~  Party notified
        Pay fee  ~  Fee paid
        Add item  ~  Item added
        Print PDFs  ~  Print PDF
        Confirm booking  ~  Booking confirmation
        Approve loan  ~  Approval of the loan
        Pay fee  ~  Fee payment
        Verify address  ~  Address verification
        Register claim  ~  Registration of claims
        Anträge lesen  ~  Antrag lesen
        Kunden anrufen  ~  Kunde anrufen
        Prüfe Angebot  ~  Angebote prüfen
        Angebot geprüft  ~  Angebot prüfen
        Auftrag bestätigt  ~  Auftrag bestätigen
        Prüfung des Angebots  ~  Angebot prüfen
        Check applicant  /  Check application
        Call manager  /  Call management
        Notify employer  /  Notify employee
        Notify receiver  /  Notify received
        Check product  /  Check production
        Check account  /  Check accountant
        Loan valid  /  Validate loan
        Check plan  /  Check plane
        Lage prüfen  /  Lager prüfen
        Higher bid  /  Highest bid",
    );
}

#[test]
fn one_slip_in_a_long_word_does_not_count() {
    check(
        "Aprove loan  ~  Approve loan
        Call custmer  ~  Call customer
        Paymnet due  ~  Payment due
        Print invoise  ~  Print invoice
        Shiping done  ~  Shipping done
        Parcel recieved  ~  Receive parcel
        Bestelung lesen  ~  Bestellung lesen
        Aprove paymnet  /  Approve payment
        Apruv loan  /  Approve loan
        Read leter  /  Read letter
        Check form  /  Check farm
        Start packing  /  Start picking
        List changes  /  List charges
        List exports  /  List experts
        Review page  /  Preview page
        Sign contract  /  Sign contact
        File complaint  /  File compliant
        Book assistant  /  Book assistance
        Count inventory  /  Count inventor
        Sell stocks  /  Sell socks
        Add nitrate  /  Add nitrite",
    );
}

#[test]
fn numbers_comparisons_negations_and_directions_count() {
    check(
        "Wait 3 days  ~  3 days wait
        Total>50  ~  total > 50
        Ticket #7  ~  Ticket 7
        Don't ship  ~  Do not ship
        No reply received  ~  Received no reply
        Move from dock to shelf  ~  Move to the shelf from the dock
        Rate 1.5  /  Rate 15
        Rate 1 5  /  Rate 15
        Set to -5  /  Set to 5
        Set to .5  /  Set to 5
        Grade A-  /  Grade A
        Page 1 of 2  /  Page 2 of 1
        2 crates 3 boxes  /  2 boxes 3 crates
        Seventy units  /  Seventh units
        Phase II  /  Phase III
        Pay 5 €  /  Pay 5 $
        Add 10%  /  Add 10
        Use C#  /  Use C++
        NAD+  /  NAD
        x - y  /  x / y
        x >= 5  /  x > 5
        x != 5  /  x = 5
        x ≠ 5  /  x = 5
        stock > demand  /  demand > stock
        !ready  /  ready
        Paid, not shipped  /  Shipped, not paid
        Can ship  /  Can't ship
        Ship with cover  /  Ship without cover
        Symmetric key  /  Asymmetric key
        Un-block card  /  Block card
        Card de-activated  /  Card activated
        Accept or reject  /  Accept and reject
        Log in  /  Log out
        Check in bags  /  Check bags
        Letter to bank  /  Letter from bank
        Move to archive folder  /  Move folder to archive
        Uploading files  /  Unloading files
        Kunde anmelden  /  Kunde abmelden
        Kundenanmeldung  /  Kundenabmeldung
        Brief an Kunden  /  Brief des Kunden
        Keine Antwort  /  Eine Antwort
        van bank naar winkel  /  van winkel naar bank
        ({'pack'}, {'ship'})  /  ({'ship'}, {'pack'})",
    );
}
